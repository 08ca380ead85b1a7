using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A two-node policy that <c>solve</c> can do. A run can judge for itself what it was not told, but a chain leaves out
/// a queue that grows for ever. So the facts about such a queue have no default here, and must be exact.
/// </summary>
internal abstract class SolvableScheduler(TwoNodeModel model) : TwoNodeScheduler(model), ISolvable
{
    public abstract override double MaxServiceRate { get; }

    public abstract override bool LongQueueCrowdsOutSensor { get; }

    public virtual double? KnownServiceRate => null;

    public virtual double? KnownChargedShare => null;

    public abstract LongRun Solve(WorkBudget budget);
}
