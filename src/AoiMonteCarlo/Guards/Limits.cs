namespace AoiMonteCarlo.Guards;

/// <summary>The stated limits. Past each, an experiment is refused before any work.</summary>
internal static class Limits
{
    /// <summary>With <see cref="LoadedStore"/>, this keeps every age, queue and battery within 32 bits.</summary>
    public const long SlotsPerReplica = 2_000_000_000;

    public const int LoadedStore = 100_000_000;
    public const int Replicas = 10_000_000;
    public const int Points = 10_000_000;
    public const int Nodes = 1024;
    public const int CandidateSets = 4096;
    public const int ScenarioBytes = 1 << 20;
    public const int Levels = 1000;

    /// <summary>Replicas times counters of one point, all of which are in memory at once.</summary>
    public const long TotalsPerPoint = 300_000_000;

    /// <summary>
    /// Replicas times rows of one point in a per-replica file. They must fit one record of the journal.
    /// </summary>
    public const long RawValuesPerPoint = 130_000_000;
}
