using System.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// What formulas tell the slot loop of one node's keys that follow the state, in one vector of replicas.
/// </summary>
internal struct FollowingWide
{
    /// <summary>This slot's <c>p</c>. A fixed one stays as it was set.</summary>
    public Vector<float> Success;

    /// <summary>This slot's <c>delta</c>.</summary>
    public Vector<float> Harvest;

    /// <summary>The block's packets, or units of energy.</summary>
    public Vector<int> Arrivals;

    /// <summary>The block's updates.</summary>
    public Vector<int> Updates;
}
