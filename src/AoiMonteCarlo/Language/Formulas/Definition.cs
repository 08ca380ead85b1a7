using System.Runtime.CompilerServices;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>The table of a scenario file that a formula stands in.</summary>
internal enum Section
{
    Terms,
    State,
    Metrics,
    Policies,

    /// <summary>A node's key that follows the state.</summary>
    Nodes,
}

/// <summary>An entry of a table: a term, a variable, a metric, a rule of a policy, or a node's key.</summary>
internal sealed record Definition
{
    public const string NameRule = "It starts with a letter, has only letters, digits and _, and is at most 40 long.";

    private const string ViolationSuffix = "_violation";

    /// <param name="key">A name, or with a dot a kind or a node table and a name.</param>
    /// <param name="value">For a variable, its next value.</param>
    /// <exception cref="ExperimentException">The key is not of that form.</exception>
    public Definition(Section section, string key, Formula value)
    {
        string[] parts = key.Split('.', StringSplitOptions.TrimEntries);
        if (parts.Length > 2 || !parts.All(Names.IsPlain))
            throw new ExperimentException($"'{Names.Clip(key)}' is not a key. Write NAME or NODES.NAME. {NameRule}");

        (Section, Value) = (section, value);
        Owner = parts.Length == 2 ? parts[0] : null;
        (Typed, Name) = (parts[^1], Spelling.Plain(parts[^1]));
        if (!Names.IsPlain(Name))
            throw new ExperimentException($"'{Names.Clip(Name)}' cannot be a name. {NameRule}");
    }

    /// <summary>A variable. With no next value it keeps its start.</summary>
    /// <inheritdoc cref="Definition(Section, string, Formula)" path="/exception"/>
    public static Definition Variable(string key, Formula start, Formula? next, Formula? loaded)
    {
        next ??= new(key + ".next", new Definition(Section.State, key, start).Typed.Replace('-', '_'));
        return new(Section.State, key, next) { Start = start, Loaded = loaded };
    }

    public Section Section { get; }

    /// <summary>The <see cref="Section"/> as a file names it.</summary>
    public string Table => Spelling.Plain($"{Section}");

    /// <summary>The kind or the node table, as typed. Null for a bare key.</summary>
    public string? Owner { get; }

    /// <summary>What formulas and results know it by.</summary>
    public string Name { get; init; }

    /// <summary>Its name as the user spelt it.</summary>
    public string Typed { get; }

    public Formula Value { get; }

    /// <summary>A variable's first value.</summary>
    public Formula? Start { get; init; }

    /// <summary>A variable's first value in a loaded start, where that differs.</summary>
    public Formula? Loaded { get; init; }

    /// <summary>Whether it is a variable that is given no next value.</summary>
    public bool KeepsStart => Section == Section.State && Value.Text == Typed.Replace('-', '_');

    /// <summary>The slots that a metric is an average over, where that is not all.</summary>
    public Formula? When { get; init; }

    /// <summary>
    /// The levels, in rising order, that a metric's <see cref="Violation"/> is the chance of passing.
    /// </summary>
    public double[] Thresholds { get; private init; } = [];

    /// <summary>The <see cref="Thresholds"/> as typed, or null.</summary>
    public string? ThresholdsText { get; private init; }

    public string Violation => Name + ViolationSuffix;

    /// <summary>Those of the rows that a metric gives.</summary>
    public string[] MetricNames => Thresholds.Length > 0 ? [Name, Violation] : [Name];

    /// <summary>Each of those, with the user's own spelling of it.</summary>
    public IEnumerable<(string Name, string Typed)> MetricSpellings =>
        MetricNames.Zip([Typed, Typed + ViolationSuffix]);

    public IEnumerable<Formula> Formulas => new[] { Value, Start, Loaded, When }.OfType<Formula>();

    /// <summary>Random streams and <c>point</c> strings rely on it.</summary>
    public string Key => Owner is null ? Name : $"{Spelling.Plain(Owner)}.{Name}";

    /// <summary>Equal for two entries that differ only in how they are written.</summary>
    public string Meaning(IReadOnlyCollection<string> declared) =>
        string.Join(
            "; ",
            [
                $"{Table} {Key} = {Value.Meaning(declared)}",
                .. new[] { Start, Loaded ?? Start, When }.Select(formula => formula?.Meaning(declared)),
                .. Thresholds.Select(Numbers.Text),
            ]
        );

    /// <summary>Each entry is its own, even where another is written alike.</summary>
    public bool Equals(Definition? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <param name="text">The levels as typed.</param>
    public Definition WithThresholds(IEnumerable<double> levels, string text) =>
        this with
        {
            Thresholds = [.. levels.Order()],
            ThresholdsText = text,
        };
}
