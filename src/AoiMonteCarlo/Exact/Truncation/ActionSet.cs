using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>What the optimal policy chooses among, and what a slot costs it.</summary>
/// <param name="space">Its one metric is the objective.</param>
/// <param name="senders">The sets of nodes that may send, in the order that breaks ties.</param>
internal sealed class ActionSet(StateSpace space, IEnumerable<int[]> senders)
{
    public const ulong Idle = 0;

    private readonly int? _typed = space.Tallies.Length > 0 ? space.Tallies[0].Cell : null;
    private readonly int _sensors = space.Model.Nodes.Count(node => node.IsSensor);

    /// <summary>They begin with <see cref="Idle"/>.</summary>
    public ulong[] Sets { get; } = [Idle, .. senders.Select(NodeSet.Of)];

    /// <summary>Of the outcome that the slot has played.</summary>
    /// <exception cref="FaultException">A formula goes wrong in it, so that no choice can be judged.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost(Slot slot, Cutoffs cutoffs)
    {
        foreach (FaultSite site in space.FaultSites)
        {
            if (slot.GoesWrong(site) && ChainFaults.IsReal(space, cutoffs, slot.Now))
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
