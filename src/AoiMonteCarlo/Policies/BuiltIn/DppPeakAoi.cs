using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies.Families;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Policies.BuiltIn;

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

        public readonly double? FirstLane => _z.FirstLane;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly MaskPair Decide(in TwoNodeWide slot) => _regions.Decide(in slot, _z.Units);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) => _z.Update(delivered.Sensor);
    }

    private sealed class InTwoNodes(TwoNodeModel model, SensorScore score, double alphaMax)
        : DppInTwoNodes(model, score)
    {
        /// <summary>A virtual queue that gains a whole unit a slot stays above V − 1.</summary>
        public override double QueueIgnoredBelow =>
            alphaMax >= 1 ? DppBoundaries.For(Model.Channel, Score.V - 1).DataFrom : 0;

        protected override bool SensorScoresNothing => alphaMax == 0;

        public override Tile CreateTile(TileSetup setup) =>
            CompileScore(setup, () => new Kernel(Model.Channel, Score.VirtualQueue!.Value));

        public override double? UpperBound(MetricKind metric) =>
            metric == MetricKind.Queue ? QueueBound(Model, Score.V, alphaMax) : null;
    }
}
