using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;
using static AoiMonteCarlo.Model.TwoNodeModel;

namespace AoiMonteCarlo.Policies;

/// <summary>Drift-plus-penalty for the mean age: the choice with the highest p1·Q + V·p2·A.</summary>
internal sealed partial class DppAoi() : DriftPlusPenalty("dpp-aoi")
{
    public override string Title => "DPP-AoI";

    /// <summary>The paper's bound on the mean queue, or null where there is none.</summary>
    public static double? QueueBound(TwoNodeModel model, double v) =>
        BoundFromDrift(model, (model.Lambda * model.Lambda + 1) / 2 + v);

    protected override SensorScore Score(NetworkNode sensor, double v, IPoint point) => new(v);

    protected override DppInTwoNodes Schedule(TwoNodeModel model, SensorScore score, IPoint point) =>
        new InTwoNodes(model, score);

    internal readonly struct Kernel(Channel channel, double v) : ITwoNodePolicy
    {
        private readonly DppRegions _regions = new(channel, v);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot) => _regions.Decide(in slot, slot.Age);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }
    }

    /// <summary>It keeps the age a second time, already scaled, so that no slot waits for that product.</summary>
    internal struct NarrowKernel<TFractions>(NarrowRatios ratios) : INarrowPolicy<Kernel>, IChoosesAble
        where TFractions : struct, ISwitch
    {
        private readonly NarrowDppRegions<TFractions> _regions = new(ratios);
        private Vector<int> _scaledAge;

        public LevelLimits Limits { get; } = LevelLimits.OfLanes with { Queue = ratios.Reach };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly MaskPair Decide(in TwoNodeWide slot) => _regions.Decide(in slot, _scaledAge);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) =>
            _scaledAge = NarrowLanes.AddSaturate(
                NarrowLanes.ZeroWhere(delivered.Sensor.Bits, _scaledAge),
                _regions.Scale
            );

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Resume(Vector<int> age, Kernel[] wide) => _scaledAge = _regions.Scaled(age);

        public readonly void Suspend(Kernel[] wide) { }
    }

    private sealed class InTwoNodes(TwoNodeModel model, SensorScore score) : DppInTwoNodes(model, score)
    {
        // A battery that holds energy in fewer slots than this share still runs out.
        private const double NearlyAlways = 0.98;

        // The charged mode's spending is a fluid limit, so a smaller surplus of energy a slot may be its error.
        private const double ClearSurplus = 0.005;

        // Under this surplus times capacity, a finite battery runs out by chance even in the charged mode.
        private const double SpillOver = 2;

        // Stores that changed by more than this in a replica are on their way, and not resting in another mode.
        private const double StillMoving = 20;

        // Narrow lanes that are exact up to this queue serve nearly every stable point.
        private const int AmpleQueue = 1 << 12;

        public override bool MayHaveTwoModes => true;

        /// <summary>The age is at least 1.</summary>
        public override double QueueIgnoredBelow => Boundaries.DataFrom;

        /// <summary>A sensor that spends each unit as it comes must leave the data node enough service.</summary>
        public override bool MayRestDrained
        {
            get
            {
                bool sendsTogether = Boundaries.DataFrom < Boundaries.SensorBelow;
                double leastLoss = sendsTogether ? Model.Channel.Interference : Model.Channel.P1Alone;
                double mostServed = Model.Channel.P1Alone - Model.Delta * leastLoss;
                return Model.QueueCapacity is not null || Model.Lambda <= mostServed;
            }
        }

        private DppBoundaries Boundaries => DppBoundaries.For(Model.Channel, Score.V);

        /// <summary>A scale up to the lower boundary gives fractions, which are faster.</summary>
        private NarrowRatios Ratios =>
            field ??= Boundaries.InNarrowLanes(int.MaxValue, Boundaries.DataFrom) is { Reach: >= AmpleQueue } fractions
                ? fractions
                : Boundaries.InNarrowLanes(int.MaxValue, double.MaxValue);

        public override Tile CreateTile(TileSetup setup) =>
            Ratios.AreFractions ? Compile<On>(setup) : Compile<Off>(setup);

        public override double? UpperBound(MetricKind metric) =>
            metric == MetricKind.Queue ? QueueBound(Model, Score.V) : null;

        public override Diagnosis? CheckMode(Func<Term, double> sum, int replicas, bool startsAgreed) =>
            base.CheckMode(sum, replicas, startsAgreed) ?? (startsAgreed ? null : CheckCharged(sum, replicas));

        private Tile Compile<TFractions>(TileSetup setup)
            where TFractions : struct, ISwitch =>
            CompileScore(setup, () => new Kernel(Model.Channel, Score.V), () => new NarrowKernel<TFractions>(Ratios));

        /// <summary>
        /// A battery that keeps running out is no long-run mode if a charged sensor would spend under δ.
        /// </summary>
        private Diagnosis? CheckCharged(Func<Term, double> sum, int replicas)
        {
            double slots = sum(new(Total.Slots));
            bool runsOut = sum(new(Sensor, NodeTotal.Nonempty)) < NearlyAlways * slots;
            if (!runsOut || ChargedMode.Find(Model, Score.V) is not ChargedMode charged)
                return null;
            double surplus = Model.Delta - charged.Spend;
            if (surplus < ClearSurplus || surplus * Model.BatteryCapacity < SpillOver)
                return null;

            if ((Moved(Sensor) + Moved(Data)) / replicas > StillMoving)
                return new(Reasons.NotYetCharged, charged.Aoi);
            return new(MetastabilityCheck.TwoModes, sum(new(Sensor, NodeTotal.Level)) / slots, charged.Aoi);

            double Moved(int node) => Math.Abs(sum(new(node, NodeTotal.StoreChange)));
        }
    }
}
