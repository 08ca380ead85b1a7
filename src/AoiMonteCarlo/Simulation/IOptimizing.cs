using AoiMonteCarlo.Exact;

namespace AoiMonteCarlo.Simulation;

/// <summary>A scheduler whose decisions must be worked out before it can run.</summary>
internal interface IOptimizing
{
    /// <summary>The sets of nodes that may send, in the order that breaks ties.</summary>
    IEnumerable<int[]> Senders { get; }

    /// <summary>Null until it is found.</summary>
    Optimum? Optimum { get; set; }
}
