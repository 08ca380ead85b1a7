using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli.Parsing;

/// <summary>The words after a verb, sorted into options and files. A word that is neither is refused.</summary>
internal sealed class Arguments
{
    /// <summary>Joins the values of a repeated <c>--set</c>. No argument can hold it.</summary>
    public const char BetweenRepeats = '\0';

    // A word processor turns two hyphens into a dash.
    private static readonly char[] Dashes = ['-', '–', '—'];

    private readonly Queue<string> _unread;
    private readonly Dictionary<string, bool> _isFlag;
    private readonly string _verb;

    public Arguments(string[] words, Dictionary<string, bool> isFlag, string verb)
    {
        _unread = new(words);
        _isFlag = isFlag;
        _verb = verb;
        while (_unread.TryDequeue(out string? word) && word != "--")
        {
            if (word.Length == 0)
                throw new ExperimentException("an argument is empty.");
            if (word.Length > 1 && Dashes.Contains(word[0]))
                ReadOption(word);
            else
                Files.Add(word);
        }

        // Whatever follows -- is a file, however it starts.
        Files.AddRange(_unread);
    }

    /// <summary>Values by name, in the order given. A flag's value is "true".</summary>
    public OrderedDictionary<string, string> Options { get; } = [];

    public List<string> Files { get; } = [];

    private static bool HasTwoHyphens(string word) => word.StartsWith("--", StringComparison.Ordinal);

    private static string FlagValue(string name, string? attached)
    {
        if (attached is null)
            return "true";
        throw new ExperimentException(
            $"--{name} takes no value, but was given '{Names.Clip(attached)}'. Leave it out to turn it off."
        );
    }

    private static ExperimentException MissingValue(string name)
    {
        Setting? setting = KnownSettings.Find(name);
        string allowed = setting is { Words.Count: > 0 } or { Kind: not ValueKind.Word } ? ": " + setting.Allowed : "";
        return new($"--{name} needs a value{allowed}.");
    }

    private void ReadOption(string word)
    {
        string[] parts = word.Split('=', 2);
        string typed = parts[0];
        string? attached = parts.ElementAtOrDefault(1);
        string name = Names.Spelt(typed.TrimStart(Dashes));
        if (!HasTwoHyphens(typed) || !_isFlag.TryGetValue(name, out bool isFlag))
        {
            string hint = Names.Suggest(name, _isFlag.Keys, "--");
            string key = (NodeKeys.Has(name) ? "NODE." : "") + Names.Clip(typed.TrimStart(Dashes));
            if (_isFlag.ContainsKey("set") && HasTwoHyphens(typed))
                hint += $" A scenario's parameter or a node's key is given as --set {key}=VALUES.";

            throw new ExperimentException(
                $"{_verb} has no option {Names.Clip(typed)}.{hint} See aoimc {_verb} --help."
            );
        }

        string? value = isFlag ? FlagValue(name, attached) : attached ?? TakeValue();
        if (string.IsNullOrWhiteSpace(value))
            throw MissingValue(name);
        if (TypedPaths.Options.Contains(name))
            value = TypedPaths.Expand(value);
        Add(name, value);
    }

    /// <summary>The next word, unless that is the next option.</summary>
    private string? TakeValue() => _unread.TryPeek(out string? next) && !HasTwoHyphens(next) ? _unread.Dequeue() : null;

    private void Add(string name, string value)
    {
        if (Options.TryAdd(name, value))
            return;
        if (name is not ("where" or "set"))
        {
            string advice = _isFlag[name] ? "Give it once" : "Give it once, with commas between several values";
            throw new ExperimentException($"--{name} is given twice. {advice}.");
        }
        Options[name] += (name == "set" ? BetweenRepeats : ',') + value;
    }
}
