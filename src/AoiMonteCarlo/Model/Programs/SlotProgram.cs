using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A variable of each node of a table, or of the scenario.</summary>
/// <param name="Formula">Its next value as typed, which may go wrong.</param>
internal sealed record Variable(Definition Entry, Op Value, Op Start, Op Loaded, Op Next, Op Formula)
{
    /// <summary>Whether each replica draws a first value of its own.</summary>
    public bool IsDrawn => !Start.IsKnown || !Loaded.IsKnown;

    /// <summary>Whether it only remembers that another's drawn start went wrong.</summary>
    public bool IsFlag => Value.Subject is not Definition;

    /// <summary>Whether it keeps a drawn start for good, and so is a part of the replica's random instance.</summary>
    public bool IsInstance => !Start.IsKnown && Next == Value && !IsFlag;
}

internal enum TallyKind
{
    /// <summary>The sum over the measured slots.</summary>
    Sum,

    /// <summary>Whether it held in a measured slot.</summary>
    Flag,

    /// <summary>Whether it ever held, in the warm-up too.</summary>
    LastingFlag,

    /// <summary>The largest in a measured slot.</summary>
    Largest,

    /// <summary>The least in a measured slot.</summary>
    Least,

    /// <summary>The value in the last slot, which is NaN if it went wrong.</summary>
    Latest,
}

/// <summary>A total that each replica keeps, for each node of a table or once.</summary>
internal sealed record Tally(Op Value, int Table, TallyKind Kind = TallyKind.Sum)
{
    public bool IsExtreme => Kind is TallyKind.Largest or TallyKind.Least;

    /// <summary>Before the first slot.</summary>
    public double Initial =>
        Kind switch
        {
            TallyKind.Largest => double.NegativeInfinity,
            TallyKind.Least => double.PositiveInfinity,
            _ => 0,
        };
}

/// <summary>A formula that can go wrong, and the flag that says that it did.</summary>
internal sealed record Fault(BoundFormula Source, Tally Flag)
{
    /// <summary>All that is worked out for it. A metric's flag has its condition too, as one more branch.</summary>
    public Op Whole => Flag.Kind == TallyKind.Flag ? Flag.Value : Source.Value;
}

/// <summary>Something that a run remembers, with the totals that tell whether it has forgotten its start.</summary>
/// <param name="Variable">The variable, which may be seen only through <c>mod</c>.</param>
/// <param name="Draws">The draws that its next value reads.</param>
/// <param name="KeepsItself">Whether it is seen as it is, and its next value reads it.</param>
internal sealed record Watch(Variable Variable, Tally Sum, Tally Squares, Op[] Draws, bool KeepsItself)
{
    /// <summary>Whether its next value reads an instance, at once or through other variables.</summary>
    public bool ReadsInstance { get; init; }

    /// <summary>Whether it reads a node's state or events in the same way.</summary>
    public bool ReadsNodes { get; init; }

    public bool IsRemainder => Sum.Value != Variable.Value;
}

/// <summary>What the policy, or a metric, rests on.</summary>
/// <param name="Ops">All that it reads, through the variables too.</param>
/// <param name="Faults">Each would leave it with no value.</param>
/// <param name="Watches">Each must settle before it can.</param>
internal sealed record Dependencies(Op[] Values, Op[] Ops, Fault[] Faults, Watch[] Watches)
{
    public Variable[] Instances { get; init; } = [];

    public bool HasDraws => Array.Exists(Ops, op => op.Operation.IsDraw());

    public bool ReadsNodes => Array.Exists(Ops, op => op.Subject is NodeInput);
}

/// <summary>A typed metric of each node of a table, or of the scenario. With no count it is per slot.</summary>
/// <param name="Offset">A known value that its totals leave out, so that they keep their digits. Usually 0.</param>
internal sealed record TypedMetric(
    string Name,
    Op Value,
    Op Offset,
    Tally Sum,
    Tally? Count,
    Dependencies Dependencies,
    Magnitudes? Magnitudes,
    Condition[] Conditions
)
{
    /// <summary>For the chance that another metric's value is above a threshold, that threshold.</summary>
    public double? Level { get; init; }
}

/// <summary>The totals that show how a metric's values spread. One that is a yes or no has none.</summary>
/// <param name="Size">A slot's absolute value, of which only a chain takes the mean.</param>
/// <param name="Terms">The largest size of each term of a sum whose heavy tail the other terms could hide.</param>
internal sealed record Magnitudes(Tally Squares, Tally Least, Tally Largest, Op Size, Tally[] Terms);

/// <summary>
/// All that a scenario's formulas do in a slot under one policy, checked and with every name resolved. It is the same
/// for all points, which differ only in what is known before the run. It leaves out what nothing reads.
/// </summary>
internal sealed record SlotProgram
{
    /// <summary>A set of senders must score this many times as much as an earlier one to beat it.</summary>
    public const double Win = 1 + 1e-12;

    public required Outline Outline { get; init; }

    /// <summary>Whether each table's nodes want to send. A two-node policy of scores has these too.</summary>
    public required Op[]? Wishes { get; init; }

    /// <summary>A known condition that holds at nearly every point, and leads to the wishes in fewer steps.</summary>
    public required Op? Shortcut { get; init; }

    /// <summary>Under rules that say so themselves, whether each table's nodes send.</summary>
    public required Op[]? Sends { get; init; }

    /// <summary>What each table's nodes add to a set of senders. It is −∞ where they cannot send.</summary>
    public required Op[]? Scores { get; init; }

    public required FollowingKey[] Keys { get; init; }

    /// <summary>A typed policy's rules and the <see cref="Keys"/>, on which every row rests.</summary>
    public required Dependencies Policy { get; init; }

    /// <summary>
    /// The rules and keys, and the terms and variables that they read: all that can change what the nodes do.
    /// </summary>
    public required Definition[] Behaviour { get; init; }

    public required Variable[] Variables { get; init; }

    public required TypedMetric[] Metrics { get; init; }

    public required Tally[] Tallies { get; init; }

    public Extent[] Extents { get; init; } = [];

    public required NodeNeed[] Needs { get; init; }

    /// <summary>For a trace, each value that it shows. Such a program has every variable.</summary>
    public required (string Name, Tally Value)[] Shown { get; init; }

    /// <summary>The metric that <c>minimize</c> is, where that is given.</summary>
    public TypedMetric? Objective => Array.Find(Metrics, metric => metric.Name == Outline.Objective?.Name);

    public bool HasPolicy => (Wishes ?? Scores) is not null;

    public bool HasInstances => Array.Exists(Variables, variable => variable.IsInstance);

    public bool MovesNodes => Behaviour.Length > 0;

    /// <summary>Whether a draw has a say in what the keys do.</summary>
    public bool KeysHaveChance =>
        Keys.Length > 0 && (Policy.HasDraws || Array.Exists(Keys, key => key.Control is not null));

    public bool IsEmpty => !MovesNodes && Tallies.Length == 0;

    /// <summary>Whether the policy scores whole sets of a network's nodes, and not each node alone.</summary>
    public bool ChoosesAmongSets => Outline.IsNetwork && Scores?.Any(score => score.ReadsSuccess) == true;

    /// <summary>The ops that the slot loop takes the values of.</summary>
    public Op[] Roots =>
        [
            .. Wishes ?? Scores ?? [],
            .. Keys.SelectMany(key => new[] { key.Value, key.Happens }),
            .. Variables.SelectMany(variable =>
                new[] { variable.Value, variable.Start, variable.Loaded, variable.Next }
            ),
            .. Tallies.Select(tally => tally.Value),
        ];

    /// <summary>Every op, each after what it reads.</summary>
    public Op[] Ops =>
        Op.Closure(
            Roots.Concat(
                Metrics.SelectMany(metric =>
                    new[] { metric.Value, metric.Offset, metric.Magnitudes?.Size ?? metric.Value }
                )
            )
        );

    public IEnumerable<Watch> Watches => AllDependencies.SelectMany(dependencies => dependencies.Watches).Distinct();

    public IEnumerable<Fault> Faults => AllDependencies.SelectMany(dependencies => dependencies.Faults).Distinct();

    /// <summary>What the variables that a trace shows rest on.</summary>
    public required Dependencies Traced { get; init; }

    public IEnumerable<Dependencies> AllDependencies =>
        Metrics.Select(metric => metric.Dependencies).Prepend(Policy).Append(Traced);

    /// <summary>How many totals a replica keeps, with so many nodes in each table.</summary>
    public long TotalsFor(Func<int, int> count) =>
        Tallies.Sum(tally => tally.Table == Op.Scenario ? 1L : count(tally.Table));
}
