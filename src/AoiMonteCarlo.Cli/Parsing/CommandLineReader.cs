using System.Reflection;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;
using CommandLine;

namespace AoiMonteCarlo.Cli.Parsing;

/// <summary>
/// The one place that guards CommandLineParser, which on its own accepts a missing value, a repeated option and a stray
/// word in silence. Arguments are checked here, and it sees only their plain form.
/// </summary>
internal static class CommandLineReader
{
    /// <summary>The verb to execute, or null if help or the version was asked for and has been written.</summary>
    public static Verb? Read(string[] args, Type[] verbs, TextWriter output)
    {
        if (args is ["--version" or "version", ..])
        {
            output.WriteLine("aoimc " + Manifest.ProductVersion);
            return null;
        }

        if (args is [] or ["help" or "--help" or "-h"])
        {
            output.WriteLine(Help.Overview(verbs));
            return null;
        }

        bool helpFirst = args[0] is "help" or "--help" or "-h";
        string name = args[helpFirst ? 1 : 0];
        Type type = Array.Find(verbs, verb => NameOf(verb) == Names.Normalise(name))
            ?? throw new ExperimentException(
                $"there is no verb '{Names.Clip(name)}'.{Names.Suggest(name, verbs.Select(verb => NameOf(verb)))} The verbs are {string.Join(", ", verbs.Select(verb => NameOf(verb)))}."
            );
        if (helpFirst || args.Any(arg => arg is "--help" or "-h"))
        {
            output.WriteLine(Help.For(type));
            return null;
        }

        return Bind(type, args[1..]);
    }

    public static string NameOf(Type verb) => verb.GetCustomAttribute<VerbAttribute>()!.Name;

    public static Verb Blank(Type verb) => (Verb)Activator.CreateInstance(verb)!;

    /// <summary>CommandLineParser allows no long name of one letter, so --x and --y are declared as short ones.</summary>
    private static string NameOf(OptionAttribute option) =>
        option.LongName.Length > 0 ? option.LongName : option.ShortName;

    private static Verb Bind(Type type, string[] args)
    {
        Verb blank = Blank(type);
        Dictionary<string, bool> isFlag = type.GetProperties()
            .Where(property => property.IsDefined(typeof(OptionAttribute)))
            .ToDictionary(
                property => NameOf(property.GetCustomAttribute<OptionAttribute>()!),
                property => property.PropertyType == typeof(bool)
            );
        HashSet<string> own = [.. isFlag.Keys];
        foreach (Setting setting in blank.AcceptedSettings)
            isFlag[setting.Name] = setting.Arity == Arity.Flag;

        (OrderedDictionary<string, string> options, List<string> files) = Split(args, isFlag, NameOf(type));
        if (files.Count > blank.FileCount.Most)
            throw Stray(files[blank.FileCount.Most], type, blank);
        if (files.Count < blank.FileCount.Least)
            throw new ExperimentException($"an argument is missing. Usage: aoimc {NameOf(type)} {blank.Usage}");

        IEnumerable<string> plain = options
            .Where(option => own.Contains(option.Key))
            .SelectMany(option =>
                isFlag[option.Key] ? ["--" + option.Key]
                : option.Key.Length == 1 ? ["-" + option.Key, option.Value]
                : option.Value.StartsWith('-') ? [$"--{option.Key}={option.Value}"]
                : (string[])["--" + option.Key, option.Value]
            );
        using Parser parser = new(settings => settings.HelpWriter = null);
        Verb verb =
            parser.ParseArguments(plain.Prepend(NameOf(type)), type).Value as Verb
            ?? throw new ExperimentException($"cannot read the options. See aoimc {NameOf(type)} --help.");
        verb.Files =
        [
            .. files
                .Select(TypedPaths.Expand)
                .SelectMany(file => verb.TakesWildcards ? TypedPaths.Match(file) : [file]),
        ];
        verb.GivenSettings = [.. options.Where(option => !own.Contains(option.Key))];
        return verb;
    }

    private static ExperimentException Stray(string word, Type type, Verb verb) =>
        new($"unexpected argument '{Names.Clip(word)}'. Usage: aoimc {NameOf(type)} {verb.Usage}");

    private static (OrderedDictionary<string, string> Options, List<string> Files) Split(
        string[] args,
        Dictionary<string, bool> isFlag,
        string verb
    )
    {
        OrderedDictionary<string, string> options = [];
        List<string> files = [];
        for (int i = 0; i < args.Length; i++)
        {
            if (args[i] == "--")
            {
                files.AddRange(args[(i + 1)..]);
                break;
            }

            // A word processor turns two hyphens into a dash.
            if (args[i] is not ['-' or '–' or '—', _, ..])
            {
                files.Add(args[i].Length > 0 ? args[i] : throw new ExperimentException("an argument is empty."));
                continue;
            }

            string[] parts = args[i].Split('=', 2);
            string name = Names.Spelt(parts[0].TrimStart('-', '–', '—'));
            if (!parts[0].StartsWith("--", StringComparison.Ordinal) || !isFlag.TryGetValue(name, out bool flag))
                throw new ExperimentException(
                    $"{verb} has no option {Names.Clip(parts[0])}.{Names.Suggest(name, isFlag.Keys, "--")} See aoimc {verb} --help."
                );
            string value = flag
                ? parts.Length == 1
                    ? "true"
                    : throw new ExperimentException(
                        $"--{name} takes no value, but was given '{Names.Clip(parts[1])}'. Leave it out to turn it off."
                    )
                : parts.Length == 2
                    ? parts[1]
                    : i + 1 < args.Length && !args[i + 1].StartsWith("--", StringComparison.Ordinal)
                        ? args[++i]
                        : "";
            if (string.IsNullOrWhiteSpace(value))
                throw new ExperimentException(
                    $"--{name} needs a value{(KnownSettings.Find(name) is { Words.Count: > 0 } or { Kind: not ValueKind.Word } ? ": " + KnownSettings.Find(name)!.Allowed : "")}."
                );
            value = TypedPaths.Options.Contains(name) ? TypedPaths.Expand(value) : value;
            if (!options.TryAdd(name, value))
                options[name] =
                    name == "where"
                        ? $"{options[name]},{value}"
                        : throw new ExperimentException(
                            $"--{name} is given twice. Give it once{(flag ? "" : ", with commas between several values")}."
                        );
        }

        return (options, files);
    }
}
