namespace AoiMonteCarlo.Model;

/// <summary>The built-in policies, as theory tells them apart. A user's policy is <see cref="Other"/>.</summary>
internal enum PolicyKind
{
    Other,
    RandomAccess,
    DppAge,
    DppPeakAge,
    DppEnergy,
    RoundRobin,
    Randomized,
    MaxAge,
    WeightedIndex,
}

/// <summary>A policy's parameters at one point. A policy reads only those that it declares.</summary>
internal sealed record PolicySettings(PolicyKind Kind)
{
    /// <summary>Drift-plus-penalty scores this close, relatively, are tied.</summary>
    public const double TieTolerance = 1e-6;

    public double Q1 { get; init; } = 1;

    public double Q2 { get; init; } = 1;

    public double V { get; init; } = 200;

    public double AlphaMax { get; init; } = 1;

    public int MaxSenders { get; init; } = 1;

    /// <summary>Every declared parameter by name, which is how a user's policy reads them.</summary>
    public IReadOnlyDictionary<string, double>? Named { get; init; }

    public bool IsDpp => Kind is PolicyKind.DppAge or PolicyKind.DppPeakAge or PolicyKind.DppEnergy;
}
