using AoiMonteCarlo.Arithmetic;
using AoiMonteCarlo.Formulas;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Policies.BuiltIn;
using AoiMonteCarlo.Policies.Families;
using AoiMonteCarlo.Programs;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Policies;

/// <summary>What can be told of a typed policy at a point from what its formulas read.</summary>
internal sealed class TypedTraits(ProgramPoint point)
{
    // A pilot could not drain a store that starts above more, so such a threshold is left to the run.
    private const double FurthestThreshold = 1e5;

    private readonly Basis _policy = point.Program.Policy;

    /// <summary>Whether it reads more of a queue or a battery than that it is not empty.</summary>
    public bool ReadsStores =>
        _policy
            .Ops.Where(op => op is not { Operation: Operation.Less, Operands: [{ Number: 0 }, _] })
            .SelectMany(reader => reader.Operands)
            .Concat(_policy.Values)
            .Any(op => (op.Subject as NodeInput?)?.Level() is NodeInput.Queue or NodeInput.Battery);

    public bool HasDraws => _policy.HasDraws;

    /// <summary>The paper's V, where the policy reads it.</summary>
    public double? PenaltyWeight => Read(DriftPlusPenalty.V, Op.Scenario, place: 0);

    /// <summary>The age that a sensor waits for, where the policy reads that key.</summary>
    public int AgeThreshold(int node)
    {
        (int table, int place) = point.Locate(node);
        return (int)(Read(Pra.Threshold, table, place) ?? 1);
    }

    /// <summary>The highest known values that the policy compares a node's store and age with.</summary>
    public NodeStart HighestThresholds(int node)
    {
        (int table, int place) = point.Locate(node);
        return new(Math.Max(Highest(NodeInput.Queue), Highest(NodeInput.Battery)), Highest(NodeInput.Age));

        int Highest(NodeInput input) =>
            (int)
                Thresholds[(input, table)]
                    .Select(known => point.KnownFor(known, table, place))
                    .Where(threshold => threshold <= FurthestThreshold)
                    .Append(0)
                    .Max();
    }

    /// <summary>The known values that each part of a table's state is compared with.</summary>
    private ILookup<(NodeInput, int), Op> Thresholds =>
        field ??= (
            from op in _policy.Ops
            where op.Operation is Operation.Less or Operation.LessOrEqual or Operation.Equal
            from known in op.Operands
            where known is { IsKnown: true, ReadsSuccess: false }
            from read in op.Operands
            let state = read.Operation == Operation.At ? read.Operands[0] : read
            where state.Subject is NodeInput
            select (Key: ((NodeInput)state.Subject!, state.Table), Known: known)
        ).ToLookup(entry => entry.Key, entry => entry.Known);

    private double? Read(Setting setting, int table, int place) =>
        Array.Find(_policy.Ops, op => new KnownName(table, setting.Column).Equals(op.Subject)) is Op read
            ? point.Known.At(read, place)
            : null;
}
