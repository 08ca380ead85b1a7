namespace AoiMonteCarlo.Exact;

/// <summary>States that each offer some choices, in the order that breaks ties.</summary>
/// <param name="FirstActions">Where each state's choices begin, and at last where all end.</param>
/// <param name="Transitions">A row for each choice.</param>
/// <param name="Costs">Each choice's, for one slot.</param>
internal sealed record MarkovDecisionProcess(int[] FirstActions, SparseRows Transitions, double[] Costs)
{
    public int Count => FirstActions.Length - 1;

    /// <summary>Each state with the steps of all its choices.</summary>
    public SparseRows AllSteps =>
        Transitions with
        {
            Starts = Array.ConvertAll(FirstActions, row => Transitions.Starts[row]),
        };
}
