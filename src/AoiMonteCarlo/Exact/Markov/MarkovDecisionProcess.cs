namespace AoiMonteCarlo.Exact;

/// <summary>States that each offer some choices, in the order that breaks ties.</summary>
/// <param name="FirstChoices">Where each state's choices begin, and at last where all end.</param>
/// <param name="Choices">A row for each choice.</param>
/// <param name="Costs">Each choice's, for one slot.</param>
internal sealed record MarkovDecisionProcess(int[] FirstChoices, SparseRows Choices, double[] Costs)
{
    public int Count => FirstChoices.Length - 1;

    /// <summary>Each state with the steps of all its choices.</summary>
    public SparseRows AllSteps => Choices with { Starts = Array.ConvertAll(FirstChoices, row => Choices.Starts[row]) };
}
