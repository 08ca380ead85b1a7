using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>What the optimal policy chooses among, and what a slot costs it.</summary>
/// <param name="Space">Its one metric is the objective.</param>
/// <param name="Sets">
/// The sets of nodes that may send, in the order that breaks ties. The first is <see cref="Idle"/>.
/// </param>
internal sealed record ActionSet(StateSpace Space, ulong[] Sets)
{
    public const ulong Idle = 0;

    private readonly int? _typed = Space.Tallies.Length > 0 ? Space.Tallies[0].Cell : null;
    private readonly int _sensors = Space.Model.Nodes.Count(node => node.IsSensor);

    /// <summary>
    /// The cell of a typed objective as it was typed, with its constant and its infinities, or else as it is added up.
    /// </summary>
    public int? Formula { get; } =
        Space.Metrics[0].Typed is TypedMetric typed ? Space.Tape.Find(typed.Value, 0) ?? Space.Tallies[0].Cell : null;

    /// <summary>If not, an infinite cost is a formula that goes wrong.</summary>
    public bool InfinityForbids { get; init; } = true;

    /// <summary>Of the outcome that the slot has played, without the objective's offset.</summary>
    /// <exception cref="FaultException">A formula goes wrong in it, so that no choice can be judged.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost(Slot slot, Cutoffs cutoffs)
    {
        if (InfinityForbids && Formula is int formula && double.IsPositiveInfinity(slot.Values[formula]))
            return double.PositiveInfinity;
        foreach (FaultSite site in Space.FaultSites)
        {
            if (slot.GoesWrong(site) && ChainFaults.IsReal(Space, cutoffs, slot.Now))
                throw new FaultException(ChainFaults.Describe(slot, site));
        }

        if (_typed is int cell)
            return slot.Values[cell];
        double weighted = 0;
        foreach (NodeStep node in slot.Nodes)
            weighted += node.Node.Weight * node.Read(NodeInput.Age);
        return weighted / _sensors;
    }
}
