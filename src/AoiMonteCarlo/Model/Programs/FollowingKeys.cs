using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A key of a table's nodes that is worked out anew at the start of each slot.</summary>
/// <param name="Value">It is 0 where the formula goes wrong.</param>
/// <param name="Happens">Whether a probability's event happens in the slot, or else whether the node can send.</param>
/// <param name="Fault">Where the formula goes wrong.</param>
internal sealed record FollowingKey(Definition Entry, int Table, Op Value, Op Happens, Fault Fault)
{
    public const string P = "p";
    public const string Lambda = "lambda";
    public const string Delta = "delta";
    public const string Ready = "ready";

    /// <summary>The keys that may follow the state.</summary>
    public static readonly string[] Names = [P, Lambda, Delta, Ready];

    public string Name => Entry.Name;

    /// <summary>
    /// The events that counted less their chances, whose mean is 0. Null where the value is a yes or no, and so leaves
    /// nothing to a draw.
    /// </summary>
    public Tally? Control { get; init; }
}

/// <summary>The draw behind a key's event. It has the stream that the event has at a fixed probability.</summary>
internal sealed record KeyDraw(string Key);

/// <summary>Gives the keys that follow the state their meaning, under one policy.</summary>
internal sealed class FollowingKeys(Binder binder)
{
    private Graph Graph => binder.Graph;

    private Op Zero => Graph.Number(0);

    /// <summary>Checks them all. They have no <see cref="FollowingKey.Control"/> yet.</summary>
    public FollowingKey[] All() =>
        [
            .. from table in Enumerable.Range(0, binder.Outline.Tables.Count)
            from name in FollowingKey.Names
            let entry = binder.Outline.Following(table, name)
            where entry is not null
            select Of(entry, table),
        ];

    /// <summary>What formulas read under a key's name, or null if it does not follow the state.</summary>
    public Op? Read(int table, string name, Range span = default)
    {
        if (binder.Outline.Following(table, name) is not Definition entry)
            return null;
        Op value = binder.Bind(entry, table, span).Value;
        Op meant = name == FollowingKey.Ready ? Graph.Apply(Operation.And, Graph.Number(1), value) : Clamped(value);
        return Graph.Apply(Operation.If, GoesWrong(name, value), Zero, meant);
    }

    /// <summary>Whether a node has something to send, the energy for it, and is ready.</summary>
    public Op CanSend(int table, Range span = default) =>
        Read(table, FollowingKey.Ready, span) is Op ready
            ? Graph.Apply(Operation.And, binder.BuiltIn.IsStocked(table), ready)
            : binder.BuiltIn.IsStocked(table);

    /// <summary>
    /// A set's factor on a <c>p</c> that follows the state is known, and the rest comes with the slot.
    /// </summary>
    public Op Success(int table, Range span)
    {
        Op known = Graph.Leaf(Operation.Success, null, table, Time.BeforeRun);
        return Read(table, FollowingKey.P, span) is Op p ? Graph.Apply(Operation.Multiply, known, p) : known;
    }

    /// <summary>No policy can see the channel's draw, so whether a node sends is independent of it.</summary>
    public FollowingKey WithControl(FollowingKey key)
    {
        Op control = Graph.Apply(Operation.Subtract, key.Happens, key.Value);
        if (key.Name == FollowingKey.P)
            control = Graph.Apply(Operation.If, binder.BuiltIn.Read(key.Table, NodeValues.Send), control, Zero);
        return key with { Control = new(control, key.Table) };
    }

    private FollowingKey Of(Definition entry, int table)
    {
        BoundFormula formula = binder.Bind(entry, table);
        Op goesWrong = GoesWrong(entry.Name, formula.Value);
        Op happens = entry.Name == FollowingKey.Ready ? CanSend(table) : Heads();
        if (entry.Name != FollowingKey.Ready)
        {
            Reading rule = new("", formula.Value, Probability.Range.Contains, "it takes a probability from 0 to 1");
            formula = formula with { Readings = [.. formula.Readings, rule] };
        }

        return new(
            entry,
            table,
            Read(table, entry.Name)!,
            happens,
            new(formula, new(goesWrong, table, TallyKind.LastingFlag))
        );

        Op Heads() =>
            Graph.Apply(
                Operation.And,
                Graph.Apply(Operation.Not, goesWrong),
                Graph.Leaf(Operation.Coin, new KeyDraw(entry.Name), table, Time.SlotStart, formula.Value)
            );
    }

    /// <summary>It takes comparisons, which cost nothing where the range rules them out.</summary>
    private Op Clamped(Op chance)
    {
        Op one = Graph.Number(1);
        Op atMostOne = Graph.Apply(Operation.If, Graph.Apply(Operation.Less, one, chance), one, chance);
        return Graph.Apply(Operation.If, Graph.Apply(Operation.Less, chance, Zero), Zero, atMostOne);
    }

    private Op GoesWrong(string name, Op value)
    {
        Op fails = Graph.Apply(Operation.Fails, value);
        Op isOutside = Graph.Apply(
            Operation.Or,
            Graph.Apply(Operation.Less, value, Graph.Number(Probability.Range.Low)),
            Graph.Apply(Operation.Less, Graph.Number(Probability.Range.High), value)
        );
        return name == FollowingKey.Ready ? fails : Graph.Apply(Operation.Or, fails, isOutside);
    }
}
