namespace AoiMonteCarlo.Exact;

/// <summary>
/// The transitions P(s′ | s, a) of a finite Markov decision process. Costs are given apart, one for each action, so one
/// process can be solved at many prices.
/// </summary>
/// <param name="FirstActions">
/// Where each state's actions begin, and at last where all end. They stand in the order that breaks ties.
/// </param>
/// <param name="Transitions">A row for each action.</param>
internal sealed record MarkovDecisionProcess(int[] FirstActions, SparseRows Transitions)
{
    public int Count => FirstActions.Length - 1;

    /// <summary>Each state with the steps of all its actions.</summary>
    public SparseRows AllSteps =>
        Transitions with
        {
            Starts = Array.ConvertAll(FirstActions, row => Transitions.Starts[row]),
        };

    public IEnumerable<int> ActionsOf(int state) =>
        Enumerable.Range(FirstActions[state], FirstActions[state + 1] - FirstActions[state]);
}

/// <summary>
/// A solution of the average-cost optimality equation, g + h(s) = min over a of c(s, a) + Σ P(s′ | s, a)·h(s′).
/// </summary>
/// <param name="Policy">Each state's action, or <see cref="NoAction"/>.</param>
/// <param name="Gain">The least long-run average cost g, from the first state.</param>
/// <param name="LowerBound">No policy costs less, from any state.</param>
/// <param name="UpperBound">
/// The least cost is no higher, from any state. The bounds meet unless it differs between closed classes.
/// </param>
/// <param name="RelativeValues">
/// h, which is 0 in the first state. It compares only states of equal gain that have an action.
/// </param>
internal sealed record AverageCostSolution(
    int[] Policy,
    double Gain,
    double LowerBound,
    double UpperBound,
    double[] RelativeValues
)
{
    /// <summary>For a state from which every policy may meet an infinite cost.</summary>
    public const int NoAction = -1;

    /// <summary>If not, some states last so long that rounding may hide a better policy.</summary>
    public bool IsCertain { get; init; } = true;
}
