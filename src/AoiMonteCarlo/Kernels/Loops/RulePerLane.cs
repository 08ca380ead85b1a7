using System.Numerics;
using System.Runtime.InteropServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Runs a user's scalar two-node rule in the vector kernel, with an instance of the rule in each lane.
/// </summary>
internal struct TwoNodeRulePerLane(TwoNodeSetup setup, Func<TwoNodeSetup, TwoNodeRule> create) : ITwoNodePolicy
{
    private readonly TwoNodeRule[] _rules =
    [
        .. Enumerable.Range(0, Vector<int>.Count).Select(_ => setup.Create(create)),
    ];
    private MaskPair _delivered;

    public readonly MaskPair Decide(in TwoNodeWide slot)
    {
        Span<int> data = stackalloc int[Vector<int>.Count];
        Span<int> sensor = stackalloc int[Vector<int>.Count];
        for (int lane = 0; lane < _rules.Length; lane++)
        {
            (bool dataSends, bool sensorSends) = _rules[lane](new(slot, _delivered, lane));
            data[lane] = dataSends ? -1 : 0;
            sensor[lane] = sensorSends ? -1 : 0;
        }

        return new(new(new(data)), new(new(sensor)));
    }

    public void Observe(MaskPair sent, MaskPair delivered) => _delivered = delivered;
}

/// <summary>
/// Runs a user's scalar network rule in the vector kernel, with an instance of the rule in each lane.
/// </summary>
internal readonly struct NetworkRulePerLane(NetworkSetup setup, Func<NetworkSetup, NetworkRule> create) : INetworkPolicy
{
    private readonly NetworkRule[] _rules =
    [
        .. Enumerable.Range(0, Vector<int>.Count).Select(_ => setup.Create(create)),
    ];
    private readonly Mask[] _delivered = new Mask[setup.Nodes.Count];
    private readonly bool[] _wishes = new bool[setup.Nodes.Count];

    public void Decide(in NetworkWide slot, Span<Mask> send)
    {
        Span<int> lanes = MemoryMarshal.Cast<Mask, int>(send);
        for (int lane = 0; lane < _rules.Length; lane++)
        {
            Array.Clear(_wishes);
            _rules[lane](new(slot, _delivered, lane), _wishes);
            for (int node = 0; node < _wishes.Length; node++)
                lanes[node * Vector<int>.Count + lane] = _wishes[node] ? -1 : 0;
        }
    }

    public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) => delivered.CopyTo(_delivered);
}
