using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace AoiMonteCarlo.Kernels;

/// <summary>The slot loop of a collision channel in narrow lanes.</summary>
/// <typeparam name="TCoins">Whether the rules decide, and not the formulas.</typeparam>
internal sealed class NarrowNetworkLoop<TCoins, TSteps>(NetworkModel model, TileSetup setup, CoinRule[] rules)
    : NarrowNetwork(model, setup.Draws, setup.NarrowLimits)
    where TCoins : struct, ISwitch
    where TSteps : struct, INetworkSteps
{
    private readonly CoinRule[] _rules = Array.ConvertAll(rules, rule =>
        rule with
        {
            SilentUpTo = NarrowLanes.Bits(rule.SilentUpTo),
        }
    );
    private readonly AlignedArray<Mask> _sent = new(model.Nodes.Count);
    private readonly AlignedArray<Mask> _delivered = new(model.Nodes.Count);
    private readonly INarrowSteps? _steps = setup.Formulas?.Narrow;
    private readonly int _tooManySenders = NarrowLanes.Bits(model.Capacity!.Value + 1);
    private readonly bool _hasStores = model.Nodes.Any(node => !node.OnMains);

    // Formulas may ask a sensor with no buffer for its wait, which is 0.
    private readonly AlignedArray<BufferWide> _noBuffers = new(setup.Formulas is null ? 1 : model.Nodes.Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Loop(ref Vector<int> draws, int slots, bool records, ref SendCounts sends)
    {
        if (_hasStores)
            Loop<On>(ref draws, slots, records, ref sends);
        else
            Loop<Off>(ref draws, slots, records, ref sends);
        _steps?.Suspend();
    }

    /// <typeparam name="TStores">Whether any node is not a sensor on mains power.</typeparam>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Loop<TStores>(ref Vector<int> draws, int slots, bool records, ref SendCounts sends)
        where TStores : struct, ISwitch
    {
        bool hasSteps = typeof(TSteps) != typeof(NoSteps);
        ref byte memory = ref hasSteps ? ref _steps!.Resume() : ref Unsafe.NullRef<byte>();
        ref BufferWide noBuffers = ref _noBuffers[0];
        Span<NodeWide> nodes = Nodes.Items;
        Span<Mask> delivered = _delivered.Items[..nodes.Length];
        Span<Mask> sent = _sent.Items[..nodes.Length];
        ref CoinRule firstRule = ref GetArrayDataReference(_rules);
        for (; slots > 0; slots--, draws = ref Unsafe.Add(ref draws, 1))
        {
            for (int i = 0; records && i < nodes.Length; i++)
                Records[i].At(ref draws) = nodes[i].IsSensor ? nodes[i].Age : nodes[i].Store;

            default(TSteps).Begin(
                ref GetReference(nodes),
                ref noBuffers,
                ref GetReference(sent),
                ref draws,
                ref memory
            );
            Vector<int> data = default;
            Vector<int> sensors = default;
            for (int i = 0; i < nodes.Length; i++)
            {
                ref NodeWide node = ref nodes[i];
                ref CoinRule rule = ref Unsafe.Add(ref firstRule, i);
                Vector<int> wish = TCoins.IsOn
                    ? rule.Wish<NarrowLanes>(rule.Coin.Row.At(ref draws), node.Age)
                    : sent[i].Bits;
                Vector<int> sending = TStores.IsOn ? wish & node.Able : wish;
                sent[i] = new(sending);
                if (!TStores.IsOn || node.IsSensor)
                    sensors = NarrowLanes.Subtract(sensors, sending);
                else
                    data = NarrowLanes.Subtract(data, sending);
            }

            sends.Add<NarrowLanes>(data, sensors);
            Vector<int> undisturbed = NarrowLanes.GreaterThan(new(_tooManySenders), NarrowLanes.Add(data, sensors));
            for (int i = 0; i < nodes.Length; i++)
            {
                ref NodeWide node = ref nodes[i];
                Vector<int> sending = sent[i].Bits;
                Vector<int> through = node.SucceedsAlone<NarrowLanes>(sending & undisturbed, ref draws);
                node.UpdateWithNoBuffer<NarrowLanes, TStores>(sending, through, ref draws);
                if (hasSteps)
                    delivered[i] = new(through);
            }

            default(TSteps).End(
                ref GetReference(nodes),
                ref noBuffers,
                ref GetReference(sent),
                ref GetReference(delivered),
                ref draws,
                ref memory
            );
        }
    }
}
