using System.Reflection;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using CommandLine;
using CommandLine.Text;

namespace AoiMonteCarlo.Cli.Parsing;

/// <summary>
/// The help texts. A verb's own options come from its attributes, and the settings from their declarations.
/// </summary>
internal static partial class Help
{
    // The settings' texts wrap here, which a wide terminal shows whole.
    private const int Width = 100;

    // A little more for the rest, so that the line of exit codes is not wrapped.
    private const int ParserWidth = Width + 4;

    // The settings' texts start in one column, to the right of their names.
    private const int Indent = 24;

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
        string axes = Section(
            "Axes. Each takes a value, a list 0.3,0.7, a range start:step:stop or log:start:count:stop:",
            verb.AcceptedSettings.Where(setting => setting.Arity == Arity.Axis)
        );
        string settings = Section("Settings:", verb.AcceptedSettings.Where(setting => setting.Arity != Arity.Axis));
        return UsageAndOptions(type, verb) + axes + settings;
    }

    private static string UsageAndOptions(Type type, Verb verb)
    {
        string name = CommandLineReader.NameOf(type);
        HelpText help = Start(type.GetCustomAttribute<VerbAttribute>()!.HelpText);
        help.AddDashesToOption = true;
        help.OptionComparison = OwnOptions.Order(type);
        help.AddPreOptionsLines([
            "",
            $"Usage: aoimc {name} {verb.Usage}",
            "",
            "Examples:",
            .. verb.Examples.Select(example => $"  aoimc {name} {example}"),
            "",
            "Options:",
        ]);
        using CommandLine.Parser parser = new(settings => settings.HelpWriter = null);
        help.AddOptions(parser.ParseArguments([name, "--help"], type));

        string text = help.ToString().Trim().ReplaceLineEndings("\n");
        text = text.Replace("Options:\n\n", "Options:\n", StringComparison.Ordinal);
        return ShortOption().Replace(text, "  --$1=$2");
    }

    [GeneratedRegex(@"^  -(\w) (\w+) ", RegexOptions.Multiline)]
    private static partial Regex ShortOption();

    private static HelpText Start(string heading) =>
        new(heading)
        {
            AutoHelp = false,
            AutoVersion = false,
            AdditionalNewLineAfterOption = false,
            MaximumDisplayWidth = ParserWidth,
        };

    private static string Section(string heading, IEnumerable<Setting> settings)
    {
        string entries = string.Join('\n', settings.Select(Describe));
        return entries.Length == 0 ? "" : $"\n\n{heading}\n{entries}";
    }

    private static string Describe(Setting setting)
    {
        string text = $"{setting.Help}.{Choices(setting)}{Default(setting)}";
        string wrapped = TextWrapper.WrapAndIndentText(text, Indent, Width - Indent);
        return $"  --{setting.Name}".PadRight(Indent) + wrapped.TrimStart().ReplaceLineEndings("\n");
    }

    private static string Choices(Setting setting)
    {
        if (setting.Arity == Arity.Flag || setting.Name == RunSettings.Target.Name || setting.Words.Count == 0)
            return "";
        string lead = setting.Kind == ValueKind.Word ? "One of" : "Also";
        return $" {lead}: {string.Join(", ", setting.Words)}.";
    }

    private static string Default(Setting setting) =>
        setting.Default is null || setting.Arity == Arity.Flag ? "" : $" Default {setting.Default}.";
}
