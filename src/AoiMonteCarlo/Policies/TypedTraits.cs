using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>What can be told of a typed policy at a point from what its formulas read.</summary>
internal sealed class TypedTraits(ProgramPoint point)
{
    private readonly Dependencies _policy = point.Program.Policy;

    /// <inheritdoc cref="ReadLevels.ReadsStores"/>
    public bool ReadsStores { get; } = new ReadLevels(point).ReadsStores;

    public ChainPolicy InChain => new FormulaChoice(point);

    public bool HasDraws => _policy.HasDraws;

    /// <summary>The paper's V, where the policy reads it.</summary>
    public double? PenaltyWeight => Read(DriftPlusPenalty.V, Op.Scenario, place: 0);

    /// <summary>The age that a sensor waits for, where the policy reads that key.</summary>
    public int AgeThreshold(int node)
    {
        (int table, int place) = point.Locate(node);
        return (int)(Read(Pra.Threshold, table, place) ?? 1);
    }

    private double? Read(Setting setting, int table, int place) =>
        Array.Find(_policy.Ops, op => new KnownName(table, setting.Column).Equals(op.Subject)) is Op read
            ? point.Known.At(read, place)
            : null;
}
