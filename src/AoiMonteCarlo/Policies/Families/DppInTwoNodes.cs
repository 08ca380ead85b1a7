using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>What holds for every drift-plus-penalty policy at a two-node point.</summary>
internal abstract class DppInTwoNodes(TwoNodeModel model, SensorScore score) : SolvableScheduler(model)
{
    public SensorScore Score => score;

    public override bool IsUnderstood => true;

    public override bool MayHaveTwoModes => false;

    public override double PenaltyWeight => score.V;

    /// <summary>A long enough queue outbids the sensor.</summary>
    public override double MaxServiceRate => Model.Channel.P1Alone;

    public override bool SilencesSensor => SensorScoresNothing || Model.Channel.P2Alone == 0;

    public override bool LongQueueCrowdsOutSensor =>
        Model.Channel.P1Alone > 0 && (Model.Channel.Interference > 0 || Model.Channel.P2Together == 0);

    public override SendChances? Chances => new(Data: 1, Sensor: 1, NeverYield: false);

    public override ChainPolicy InChain => new DppInNetwork(Network, [default, score], score.V, mostSenders: 2).InChain;

    /// <summary>Whether a finite battery that tends to fill may also have a mode near empty.</summary>
    public virtual bool MayRestDrained => false;

    protected virtual bool SensorScoresNothing => score.V == 0;

    public override double EnergyReserve(int node) => score.Reserve;

    /// <summary>
    /// Where the age is the urgency, the queue sets its thresholds, so a packet's worth changes with it.
    /// </summary>
    public override IEnumerable<Control> Controls()
    {
        if (score.VirtualQueue is not null)
            return [];
        Term[] growthControlByQueue =
        [
            new(Total.QueueTimesGrowth),
            new(Total.QueueTimesSlots, -Model.Lambda),
            new(Total.QueueTimesDataSends, Model.Channel.P1Alone),
            new(Total.QueueTimesBothSend, -Model.Channel.Interference),
        ];
        return [new(growthControlByQueue, Unit: new(TwoNodeModel.Data, NodeTotal.Level))];
    }

    /// <summary>A sensor that is silent in the long run and still sends has not got there.</summary>
    public override Diagnosis? CheckMode(Func<Term, double> sum, int replicas, bool startsAgreed) =>
        Facts.AgeIsUnstable && sum(new(Total.SensorSends)) > 0 ? new(Reasons.StarvedSensor) : null;

    public override LongRun Solve(WorkBudget budget) => new DppChain(this, budget).Solve();

    /// <summary>Compiles a kernel that may assume that the data node can succeed.</summary>
    protected Tile CompileScore<TKernel, TNarrow>(TileSetup setup, Func<TKernel> create, Func<TNarrow> createNarrow)
        where TKernel : struct, ITwoNodePolicy
        where TNarrow : struct, INarrowPolicy<TKernel> =>
        Model.Channel.P1Alone > 0
            ? Compile(setup, _ => create(), _ => createNarrow())
            : Compile(setup, _ => new SensorOnly<TKernel>(create()));

    /// <summary>
    /// A data node that never succeeds ties with idling, so it stays silent. Handling that here keeps a test out of
    /// every other point's slot loop.
    /// </summary>
    private struct SensorOnly<TKernel>(TKernel kernel) : ITwoNodePolicy, IVirtualQueue
        where TKernel : struct, ITwoNodePolicy
    {
        private TKernel _kernel = kernel;

        public readonly double? FirstLane => (_kernel as IVirtualQueue)?.FirstLane;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot) => new(Mask.None, _kernel.Decide(in slot).Sensor);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) => _kernel.Observe(sent, delivered);
    }
}
