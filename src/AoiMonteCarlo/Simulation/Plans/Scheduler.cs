using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A policy at one point, with its parameters' values. Only its decision is required. Each other member defaults to
/// what is safe for a policy of which nothing is known, and the engine then judges from the run.
/// </summary>
internal abstract class Scheduler
{
    // The paper's V. A policy that reads the queue is taken to let it grow no more than that would.
    private const double AssumedPenaltyWeight = 200;

    public abstract PointFacts Facts { get; }

    /// <summary>The nodes and their channel. The two-node model is a network too.</summary>
    public abstract NetworkModel Network { get; }

    /// <summary>The decision as a chain asks for it. With none, <c>solve</c> cannot follow the policy.</summary>
    public virtual ChainPolicy? InChain => null;

    /// <summary>Why it has no decisions to run, as where no optimal policy was found. Else null.</summary>
    public virtual Diagnosis? Obstacle => null;

    /// <summary>A parameter that was searched for at this point, with the value found.</summary>
    public (string Column, double Value)? Tuned { get; init; }

    /// <summary>Whether a queue's length can change the decision. A wrong no lets biased rows pass as ok.</summary>
    public virtual bool ReadsQueue => true;

    /// <summary>Whether a queue that grows for ever may yet change the decision, with no sign of that before.</summary>
    public virtual bool MayTurnAtLongQueue => ReadsQueue && !IsUnderstood;

    /// <summary>Whether one sensor's age can keep another node from sending.</summary>
    public virtual bool ComparesAges => true;

    /// <summary>Whether its turns come at fixed slots, so that replicas stay in step whatever happens.</summary>
    public virtual bool FollowsClock => false;

    /// <summary>About how many queued packets weigh as much as one slot of age. It sizes the loaded start.</summary>
    public virtual double PenaltyWeight => AssumedPenaltyWeight;

    /// <summary>Whether theory tells if the queues are stable and which mode lasts. If not, a pilot must.</summary>
    public virtual bool IsUnderstood => false;

    /// <summary>A length up to which the policy is known to treat all queues that are not empty alike.</summary>
    public virtual double QueueIgnoredBelow => 0;

    /// <summary>The kernel with this policy's decision compiled into it.</summary>
    public abstract Tile CreateTile(TileSetup setup);

    /// <summary>The charge below which a sensor saves energy. The loaded start lies above it.</summary>
    public virtual double EnergyReserve(int node) => 0;

    /// <summary>Control variates that hold, or pay, only under this policy.</summary>
    public virtual IEnumerable<Control> Controls() => [];

    /// <summary>Where theory shows that the measured slots were not in the long-run mode, says so.</summary>
    /// <param name="sum">A total over all replicas, without the head of the measured slots.</param>
    /// <param name="startsAgreed">Whether a pilot saw its two starts meet.</param>
    public virtual Diagnosis? CheckMode(Func<Term, double> sum, int replicas, bool startsAgreed) => null;
}

/// <summary>A scheduler whose decisions must be worked out before it can run.</summary>
internal interface IOptimizing
{
    /// <summary>The sets of nodes that may send, in the order that breaks ties.</summary>
    IEnumerable<int[]> Senders { get; }

    /// <summary>Null until it follows one.</summary>
    Optimum? Optimum { get; }

    /// <summary>The scheduler that makes these decisions.</summary>
    Scheduler Following(Optimum optimum);
}
