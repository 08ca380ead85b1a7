namespace AoiMonteCarlo.Exact;

/// <summary>The long run of a product's best policy, with no search of that policy's own chain.</summary>
/// <param name="policy">By state, its pair of actions.</param>
/// <param name="node">The one whose process is the inner factor.</param>
internal sealed class ProductLongRun(
    ProductProcess product,
    int[] policy,
    DecisionStates states,
    ActionSet actions,
    int node
)
{
    // With no age to go by, so many lines make a block.
    private const int LinesInBlock = 256;

    private ProductChain? _chain;
    private double[]? _mass;

    public int Node => node;

    /// <summary>States and choices that give each factor its long run. Null if that does not settle.</summary>
    public ChosenShares? Find(WorkBudget budget)
    {
        _chain = ProductChain.Of(product, policy, Blocks());
        _mass = _chain?.LongRun(budget);
        if (_mass is null)
            return null;
        int[] places = actions.Space.PlacesOf(node);
        StateSet joint = new(states.Outer.States.Width);
        double[] state = new double[joint.Width];
        List<ProductShare> coupling = MarginalCoupling.Of(product, policy, _mass);
        ChosenShare[] shares = new ChosenShare[coupling.Count];
        for (int place = 0; place < shares.Length; place++)
        {
            (int outer, int inner, short rank, double share) = coupling[place];
            states.Outer.States[outer].CopyTo(state);
            states.Inner!.States[inner].Slice(places[0], places.Length).CopyTo(state.AsSpan(places[0]));
            shares[place] = new(joint.Add(state), actions.Sets[rank], share);
        }

        return new(joint, shares);
    }

    /// <inheritdoc cref="ProductChain.IsReachedFromEverywhere"/>
    public bool ForgetsItsStart(WorkBudget budget) => _chain!.IsReachedFromEverywhere(_mass!, budget);

    /// <summary>By the first age of the outer factor, if it has one.</summary>
    private int[][] Blocks()
    {
        StateSet outer = states.Outer.States;
        int age = Array.FindIndex(actions.Space.Parts, part => part.Kind == PartKind.Age && part.Node != node);
        return
        [
            .. from line in Enumerable.Range(0, outer.Count)
            group line by age < 0 ? line / LinesInBlock : (int)outer[line][age] into block
            orderby block.Key
            select block.ToArray(),
        ];
    }
}
