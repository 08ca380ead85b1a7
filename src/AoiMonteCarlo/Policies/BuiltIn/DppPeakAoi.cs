using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// Drift-plus-penalty for the peak age: the choice with the highest p1·Q + p2·Z, for a virtual queue Z.
/// </summary>
internal sealed class DppPeakAoi() : DriftPlusPenalty("dpp-paoi")
{
    // Leaves Z room within 32 bits at the largest V.
    private const double MostAlpha = 1e6;

    // Whether it is a simple enough fraction does not follow from the ends of a range.
    public static readonly Setting AlphaMax = Setting
        .Real("alpha-max", "1", "dpp-paoi: the virtual queue's arrival rate", 0, MostAlpha)
        .Labelled("α max", "Virtual arrival rate α max")
        .CheckedAt(Checking.Every);

    public override string Title => "DPP-PAoI";

    protected override Setting[] ScoreParameters { get; } = [V, AlphaMax];

    /// <summary>The paper's bound on the mean queue, or null where there is none.</summary>
    public static double? QueueBound(TwoNodeModel model, double v, double alphaMax) =>
        BoundFromDrift(model, (alphaMax * alphaMax + model.Lambda * model.Lambda + 2) / 2 + v);

    protected override SensorScore Score(NetworkNode sensor, double v, IPoint point) =>
        new(v) { VirtualQueue = VirtualQueueScale.For(v, point.Number(AlphaMax)) };

    protected override DppInTwoNodes Schedule(TwoNodeModel model, SensorScore score, IPoint point) =>
        new InTwoNodes(model, score, point.Number(AlphaMax));

    internal struct Kernel(Channel channel, VirtualQueueScale scale) : ITwoNodePolicy, IVirtualQueue
    {
        private readonly DppRegions _regions = new(channel, 1.0 / scale.Unit);
        private VirtualQueueWide _z = new(scale);

        public Vector<int> Units
        {
            readonly get => _z.Units;
            set => _z.Units = value;
        }

        public readonly double? FirstLane => (double)Units[0] / scale.Unit;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly MaskPair Decide(in TwoNodeWide slot) => _regions.Decide(in slot, _z.Units);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) => _z.Update(delivered.Sensor);
    }

    /// <summary>It keeps the virtual queue already scaled, so that no slot waits for that product.</summary>
    internal struct NarrowKernel(VirtualQueueScale scale, NarrowRatios ratios) : INarrowPolicy<Kernel>, IChoosesAble
    {
        private readonly NarrowDppRegions<Off> _regions = new(ratios);
        private readonly int _times = ratios.Scale;
        private readonly StrongBox<VirtualQueueRule<NarrowLanes>> _rule = new(new(scale.Times(ratios.Scale)));
        private Vector<int> _units;

        public LevelLimits Limits { get; } = LevelLimits.OfLanes with { Queue = ratios.Reach };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly MaskPair Decide(in TwoNodeWide slot) => _regions.Decide(in slot, _units);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) => _units = _rule.Value.Next(_units, delivered.Sensor);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Resume(Vector<int> age, Kernel[] wide) =>
            _units = NarrowLanes.Join(wide[0].Units * _times, wide[1].Units * _times);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Suspend(Kernel[] wide)
        {
            wide[0].Units = Unscaled(half: 0);
            wide[1].Units = Unscaled(half: 1);
        }

        /// <summary>
        /// A quotient that is a whole number is exact in floating point, which has a vector division.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private readonly Vector<int> Unscaled(int half) =>
            Vector.ConvertToInt32Native(Vector.ConvertToSingle(NarrowLanes.Unsigned(_units, half)) / _times);
    }

    private sealed class InTwoNodes(TwoNodeModel model, SensorScore score, double alphaMax)
        : DppInTwoNodes(model, score)
    {
        /// <summary>A virtual queue that gains a whole unit a slot stays above V − 1.</summary>
        public override double QueueIgnoredBelow =>
            alphaMax >= 1 ? DppBoundaries.For(Model.Channel, Score.V - 1).DataFrom : 0;

        protected override bool SensorScoresNothing => alphaMax == 0;

        private VirtualQueueScale Scale => Score.VirtualQueue!.Value;

        /// <summary>The scaled virtual queue and its unit must fit a lane.</summary>
        private NarrowRatios Ratios =>
            field ??= DppBoundaries
                .For(Model.Channel, 1.0 / Scale.Unit)
                .InNarrowLanes(Scale.Highest, mostScale: NarrowLanes.Highest / Math.Max(Scale.Highest, Scale.Unit));

        public override Tile CreateTile(TileSetup setup) =>
            CompileScore(setup, () => new Kernel(Model.Channel, Scale), () => new NarrowKernel(Scale, Ratios));

        public override double? UpperBound(MetricKind metric) =>
            metric == MetricKind.Queue ? QueueBound(Model, Score.V, alphaMax) : null;
    }
}
