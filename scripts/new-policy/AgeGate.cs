using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>The sensor sends alone once its age reaches a gate, and the data node has every other slot.</summary>
internal sealed class AgeGate() : PolicyDefinition("age-gate"), IForTwoNodes
{
    private static readonly Setting Gate = Setting.Whole(
        "gate",
        "4",
        "age-gate: the least age at which the sensor sends",
        1,
        Limits.LoadedStore
    );

    public override IReadOnlyList<Setting> Parameters { get; } = [Gate];

    public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation) =>
        new InTwoNodes(point.Model, (int)point.Number(Gate));

    private readonly struct Kernel(int gate) : ITwoNodePolicy
    {
        private readonly Vector<int> _silentUpTo = new(gate - 1);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot)
        {
            Mask sensor = slot.HasEnergy & Mask.Greater(slot.Age, _silentUpTo);
            return new(data: !sensor, sensor);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }
    }

    private sealed class InTwoNodes(TwoNodeModel model, int gate) : TwoNodeScheduler(model)
    {
        public override Tile CreateTile(TileSetup setup) => Compile(setup, _ => new Kernel(gate));

        /// <summary>With energy in every slot, an update takes the wait and then a geometric time.</summary>
        public override double? ClosedForm(MetricKind metric) =>
            metric == MetricKind.PeakAoi && Model is { Delta: 1, Channel.P2Alone: > 0 }
                ? gate - 1 + 1 / Model.Channel.P2Alone
                : null;
    }
}
