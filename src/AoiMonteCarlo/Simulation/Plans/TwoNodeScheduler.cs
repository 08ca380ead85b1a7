using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>A policy at one point of the two-node model.</summary>
internal abstract class TwoNodeScheduler(TwoNodeModel model) : Scheduler, ITwoNodeTheory
{
    public TwoNodeModel Model => model;

    public sealed override TwoNodeFacts Facts => field ??= new(model, this);

    public sealed override NetworkModel Network =>
        field ??= new(model.ListNodes(), IsFading: false) { Capacity = null, Pair = model.Channel };

    public virtual double MaxServiceRate => model.Channel.P1Alone;

    public virtual bool SilencesSensor => false;

    public virtual bool LongQueueCrowdsOutSensor => false;

    public virtual SendChances? Chances => null;

    /// <inheritdoc cref="PointPlan.MayHaveTwoModes"/>
    public virtual bool MayHaveTwoModes => true;

    /// <summary>Over the spare service, this gives a queue above where it settles.</summary>
    public virtual double QueueScale => LoadedStart.QueueScale(PenaltyWeight);

    /// <summary>A charge above where the battery settles, or else far from empty.</summary>
    public virtual double LoadedBattery => LoadedStart.Charge + EnergyReserve(TwoNodeModel.Sensor);

    public virtual double? ClosedForm(MetricKind metric) => null;

    public virtual double? UpperBound(MetricKind metric) => null;

    protected Tile Compile<TKernel>(
        TileSetup setup,
        Func<TwoNodeSetup, TKernel> create,
        IReadOnlyDictionary<string, double>? named = null
    )
        where TKernel : struct, ITwoNodePolicy =>
        TileFactory.For(setup).Create(new TwoNodeSetup(model, setup.Draws) { Parameters = named }, create, setup);

    /// <summary>The same with a narrow form of the decision, which runs in each block that it fits.</summary>
    protected Tile Compile<TKernel, TNarrow>(
        TileSetup setup,
        Func<TwoNodeSetup, TKernel> create,
        Func<TwoNodeSetup, TNarrow> createNarrow
    )
        where TKernel : struct, ITwoNodePolicy
        where TNarrow : struct, INarrowPolicy<TKernel>
    {
        TwoNodeTile tile = (TwoNodeTile)Compile(setup, create);
        tile.Narrow = TileFactory
            .NarrowFor(setup)
            ?.CreateNarrow(
                model,
                ((IHasPolicies<TKernel>)tile).Policies,
                createNarrow(new(model, setup.Draws) { IsNarrow = true }),
                setup
            );
        return tile;
    }
}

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
