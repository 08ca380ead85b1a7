using System.Reflection;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage.Files;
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
        Type type = FindVerb(name, verbs);
        if (helpFirst || args.Any(arg => arg is "--help" or "-h"))
        {
            output.WriteLine(Help.For(type));
            return null;
        }

        return Bind(type, args[1..]);
    }

    public static string NameOf(Type verb) => verb.GetCustomAttribute<VerbAttribute>()!.Name;

    public static Verb Blank(Type verb) => (Verb)Activator.CreateInstance(verb)!;

    private static Type FindVerb(string name, Type[] verbs)
    {
        string[] names = Array.ConvertAll(verbs, NameOf);
        int index = Array.IndexOf(names, Names.Normalise(name));
        if (index >= 0)
            return verbs[index];

        string hint = Names.Suggest(name, names);
        string known = string.Join(", ", names);
        throw new ExperimentException($"there is no verb '{Names.Clip(name)}'.{hint} The verbs are {known}.");
    }

    private static Verb Bind(Type type, string[] args)
    {
        Verb blank = Blank(type);
        Dictionary<string, bool> isFlag = OwnOptions.Of(type).ToDictionary();
        HashSet<string> own = [.. isFlag.Keys];
        foreach (Setting setting in blank.AcceptedSettings)
            isFlag[setting.Name] = setting.Arity == Arity.Flag;

        Arguments given = new(args, isFlag, NameOf(type));
        CheckFileCount(given.Files, blank);

        IEnumerable<string> plain = given
            .Options.Where(option => own.Contains(option.Key))
            .SelectMany(option => PlainForm(option.Key, option.Value, isFlag[option.Key]));
        Verb verb = ParseOwnOptions(type, plain);
        IEnumerable<string> files = given.Files.Select(TypedPaths.Expand);
        verb.Files = verb.TakesWildcards ? [.. files.SelectMany(TypedPaths.Match)] : [.. files];
        verb.GivenSettings = [.. given.Options.Where(option => !own.Contains(option.Key))];
        return verb;
    }

    private static void CheckFileCount(List<string> files, Verb verb)
    {
        (int least, int most) = verb.FileCount;
        string usage = $"Usage: aoimc {NameOf(verb.GetType())} {verb.Usage}";
        if (files.Count > most)
            throw new ExperimentException($"unexpected argument '{Names.Clip(files[most])}'. {usage}");
        if (files.Count < least)
            throw new ExperimentException($"an argument is missing. {usage}");
    }

    private static string[] PlainForm(string name, string value, bool isFlag)
    {
        if (isFlag)
            return ["--" + name];
        if (name.Length == 1)
            return ["-" + name, value];
        // As a word of its own, such a value would be taken for an option.
        if (value.StartsWith('-'))
            return [$"--{name}={value}"];
        return ["--" + name, value];
    }

    private static Verb ParseOwnOptions(Type type, IEnumerable<string> plain)
    {
        string name = NameOf(type);
        using CommandLine.Parser parser = new(settings => settings.HelpWriter = null);
        return parser.ParseArguments(plain.Prepend(name), type).Value as Verb
            ?? throw new ExperimentException($"cannot read the options. See aoimc {name} --help.");
    }
}
