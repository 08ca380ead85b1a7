namespace AoiMonteCarlo.Input;

/// <summary>The stated limits. Past each, an experiment is refused before any work.</summary>
internal static class Limits
{
    /// <summary>With <see cref="LoadedStore"/>, this keeps every age, queue and battery within 32 bits.</summary>
    public const long SlotsPerReplica = 2_000_000_000;

    /// <summary>What is left of 32 bits beside <see cref="SlotsPerReplica"/>, rounded down.</summary>
    public const int LoadedStore = 100_000_000;

    /// <summary>The totals of so many already take gigabytes, and more slots do the same work.</summary>
    public const int Replicas = 10_000_000;

    /// <summary>A journal's index of so many takes about a gigabyte.</summary>
    public const int Points = 10_000_000;

    /// <summary>Past this, even the shortest block of draws takes many megabytes for each thread.</summary>
    public const int Nodes = 1024;

    /// <summary>Each set is scored in every slot, so a run with more would not end in useful time.</summary>
    public const int CandidateSets = 4096;

    /// <summary>Combinations of the values that change what a node is. Each has its formulas checked anew.</summary>
    public const int Variants = 1024;

    /// <summary>
    /// A larger file is surely something else, and is not read to its end. Pasted tables do not count.
    /// </summary>
    public const int ScenarioBytes = 1 << 20;

    /// <summary>Of one array. A result file's metadata holds them all.</summary>
    public const int ArrayEntries = 1_000_000;

    /// <summary>Of all arrays together. Other readers of Parquet refuse metadata that is much longer.</summary>
    public const int AllArrayEntries = 4 * ArrayEntries;

    /// <summary>Room for all of an array's numbers as NumPy writes them, with an index.</summary>
    public const int ArrayFileBytes = 100 * ArrayEntries;

    /// <summary>Each threshold or quantile is a row for every node of every point.</summary>
    public const int Levels = 1000;

    /// <summary>Far more characters than any formula of a paper has.</summary>
    public const int FormulaLength = 10_000;

    /// <summary>Brackets, calls and signs within each other. Reading each level takes room on the stack.</summary>
    public const int FormulaLevels = 64;

    /// <summary>Parameters, arrays, terms, variables, metrics, policies, or rules of one policy.</summary>
    public const int TableEntries = 256;

    /// <summary>
    /// The steps of a policy's formulas, once for each node table. More would take minutes to compile.
    /// </summary>
    public const int FormulaSteps = 100_000;

    /// <summary>Of one Markov chain or decision process. With <see cref="ChainSteps"/> it takes about 3 GB.</summary>
    public const int ChainStates = 4_000_000;

    /// <summary>
    /// Of a decision process whose transitions are a product, and not stored. It takes about as much.
    /// </summary>
    public const int ProductStates = 40_000_000;

    /// <summary>Pairs of a state and one that it can lead to, under each choice.</summary>
    public const int ChainSteps = 50_000_000;

    /// <summary>Replicas times counters of one point, all of which are in memory at once.</summary>
    public const long TotalsPerPoint = 300_000_000;

    /// <summary>Replicas times rows of one point in a per-replica file. They must fit one journal record.</summary>
    public const long RawValuesPerPoint = 130_000_000;
}
