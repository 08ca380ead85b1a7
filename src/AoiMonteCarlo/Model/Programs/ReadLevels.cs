using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>How the formulas that move the nodes read their ages, queues, batteries and waits, at a point.</summary>
internal sealed class ReadLevels(ProgramPoint point)
{
    // A pilot could not drain a store that starts above more, so such a threshold is left to the run.
    private const double FurthestThreshold = 1e5;

    private readonly Dependencies _policy = point.Program.Policy;

    /// <summary>Whether they read more of a queue or a battery than that it is not empty.</summary>
    public bool ReadsStores { get; } =
        point
            .Program.Policy.Ops.Where(op => op is not { Operation: Operation.Less, Operands: [{ Number: 0 }, _] })
            .SelectMany(reader => reader.Operands)
            .Concat(point.Program.Policy.Values)
            .Any(op => (op.Subject as NodeInput?)?.Level() is NodeInput.Queue or NodeInput.Battery or NodeInput.Wait);

    /// <summary>The known values that each part of a table's state is compared with.</summary>
    private ILookup<(NodeInput, int), Op> Thresholds =>
        field ??= (
            from op in _policy.Ops
            where op.Operation.IsComparison()
            from known in op.Operands
            where known is { IsKnown: true, ReadsSuccess: false }
            from read in op.Operands
            let state = read.AtAnyNode
            where state.Subject is NodeInput
            select (Key: ((NodeInput)state.Subject!, state.Table), Known: known)
        ).ToLookup(entry => entry.Key, entry => entry.Known);

    /// <summary>The highest known value that they compare a node's level with, or 0.</summary>
    public int HighestThreshold(NodeInput level, int node)
    {
        (int table, int place) = point.Locate(node);
        return (int)
            Thresholds[(level, table)]
                .Select(known => point.KnownFor(known, table, place))
                .Where(threshold => threshold <= FurthestThreshold)
                .Append(0)
                .Max();
    }
}
