namespace AoiMonteCarlo.Language;

/// <summary>When a value becomes known.</summary>
internal enum Time
{
    BeforeRun,
    SlotStart,
    Decided,
    SlotEnd,
}

/// <summary>
/// One step of a checked formula. It has a value at each node of its table, or one for the whole scenario.
/// </summary>
internal sealed class Op
{
    /// <summary>The <see cref="Table"/> of a value that belongs to no node.</summary>
    public const int Scenario = -1;

    /// <summary>Above the ids of all that it reads, so sorting by it gives an order to work in.</summary>
    public required int Id { get; init; }

    public required Operation Operation { get; init; }

    public required Op[] Operands { get; init; }

    public required int Table { get; init; }

    public required Time Time { get; init; }

    /// <summary>Whether it has a value for each set of senders that a node may be in.</summary>
    public required bool ReadsSuccess { get; init; }

    /// <summary>
    /// What the operation is about: a number, a name, an input, a draw, a variable, an array or a node.
    /// </summary>
    public required object? Subject { get; init; }

    public bool IsKnown => Time == Time.BeforeRun;

    /// <summary>Null unless this is a plain number.</summary>
    public double? Number => Operation == Operation.Number ? BitConverter.Int64BitsToDouble((long)Subject!) : null;

    /// <summary>Whether its operands are formulas of other nodes, which it joins or picks one of.</summary>
    public bool ReadsNodes => Subject is NodePlace;

    /// <summary>The chance of heads, if this is a coin whose chance is known before the run.</summary>
    public Op? KnownChance => Operation == Operation.Coin && Operands is [{ IsKnown: true } chance] ? chance : null;

    /// <summary>What this picks one node's value of, or else itself.</summary>
    public Op AtAnyNode => Operation == Operation.At ? Operands[0].AtAnyNode : this;

    /// <summary>These and all that they read, each after what it reads.</summary>
    public static Op[] Closure(IEnumerable<Op> roots, Func<Op, IEnumerable<Op>>? reads = null)
    {
        HashSet<Op> found = [];
        Stack<Op> open = new(roots);
        while (open.TryPop(out Op? op))
        {
            foreach (Op read in found.Add(op) ? reads?.Invoke(op) ?? op.Operands : [])
                open.Push(read);
        }

        Op[] ordered = [.. found];
        Array.Sort(ordered, (one, other) => one.Id - other.Id);
        return ordered;
    }
}

/// <summary>The nodes that an op joins, or with a place from 0 the one that it reads.</summary>
internal sealed record NodePlace(int Table, int Place = 0);
