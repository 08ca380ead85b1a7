using System.Reflection;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Values;
using CommandLine;
using CommandLine.Text;

namespace AoiMonteCarlo.Cli.Parsing;

/// <summary>The help texts. A verb's own options come from its attributes, and the settings from their declarations.</summary>
internal static partial class Help
{
    private const int Width = 100,
        Indent = 24;

    public static string Overview(Type[] verbs)
    {
        HelpText help = Start(
            "aoimc: the Age of Information of a sensor that shares a channel, with confidence intervals."
        );
        help.AddPreOptionsLines(["", "Usage: aoimc VERB [options]"]);
        help.AddVerbs(verbs);
        help.AddPostOptionsLines([
            "Start with: aoimc run --lambda 0.1:0.1:0.9 --out results.parquet",
            "More on a verb: aoimc VERB --help",
            "Exit codes: 0 done, 1 the run failed, 2 bad input, 3 a row is not ok under --strict, 130 interrupted.",
        ]);
        return help.ToString().Trim();
    }

    public static string For(Type type)
    {
        Verb verb = CommandLineReader.Blank(type);
        string name = CommandLineReader.NameOf(type);
        HelpText help = Start(type.GetCustomAttribute<VerbAttribute>()!.HelpText);
        help.AddDashesToOption = true;
        help.AddPreOptionsLines([
            "",
            $"Usage: aoimc {name} {verb.Usage}",
            "",
            "Examples:",
            .. verb.Examples.Select(example => $"  aoimc {name} {example}"),
            "",
            "Options:",
        ]);
        using Parser parser = new(settings => settings.HelpWriter = null);
        help.AddOptions(parser.ParseArguments([name, "--help"], type));
        string text = help.ToString()
            .Trim()
            .ReplaceLineEndings("\n")
            .Replace("Options:\n\n", "Options:\n", StringComparison.Ordinal);
        return ShortOption().Replace(text, "  --$1=$2")
            + Section(
                "Axes. Each takes a value, a list 0.3,0.7, a range start:step:stop or log:start:count:stop:",
                verb.AcceptedSettings.Where(setting => setting.Arity == Arity.Axis)
            )
            + Section("Settings:", verb.AcceptedSettings.Where(setting => setting.Arity != Arity.Axis));
    }

    [GeneratedRegex(@"^  -(\w) (\w+) ", RegexOptions.Multiline)]
    private static partial Regex ShortOption();

    private static HelpText Start(string heading) =>
        new(heading)
        {
            AutoHelp = false,
            AutoVersion = false,
            AdditionalNewLineAfterOption = false,
            MaximumDisplayWidth = Width + 4,
        };

    private static string Section(string heading, IEnumerable<Setting> settings) =>
        string.Concat(settings.Select((setting, i) => (i == 0 ? "\n\n" + heading : "") + "\n" + Describe(setting)));

    private static string Describe(Setting setting)
    {
        IEnumerable<string> words = setting.Arity == Arity.Flag || setting == RunSettings.Target ? [] : setting.Words;
        string choices = words.Any()
            ? $" {(setting.Kind == ValueKind.Word ? "One of" : "Also")}: {string.Join(", ", words)}."
            : "";
        string text =
            $"{setting.Help}.{choices}{(setting.Default is null || setting.Arity == Arity.Flag ? "" : $" Default {setting.Default}.")}";
        return $"  --{setting.Name}".PadRight(Indent)
            + TextWrapper.WrapAndIndentText(text, Indent, Width - Indent).TrimStart().ReplaceLineEndings("\n");
    }
}
