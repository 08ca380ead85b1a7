using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>How a node fares beside other senders, on a channel where that is not just failure.</summary>
internal readonly struct Interference(NetworkModel model, int index, DrawBuffer draws)
{
    private readonly DrawRow _togetherRow = NodeRows.Channel(model, index, draws).Together;
    private readonly float _snr = (float)model.Nodes[index].Link.Snr;
    private readonly float _threshold = (float)model.Nodes[index].Link.Threshold;

    /// <summary>Under fading, the power that is received from the node if it sends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Power(in NodeWide node, ref Vector<int> draws) =>
        Vector.AsVectorSingle(node.ChannelRow.At(ref draws)) * _snr;

    /// <summary>The SINR test, from the noise plus all the power received, the node's own included.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> IsBeaten(Vector<float> own, Vector<float> all) =>
        // Rounding may swallow the noise beside a very strong signal, so it is put back.
        Vector.GreaterThanOrEqual(own, Vector.MaxNative(all - own, Vector<float>.One) * _threshold);

    /// <summary>On a channel of two nodes, where both send.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> SucceedsTogether(ref Vector<int> draws) => _togetherRow.At(ref draws);
}

/// <summary>A kind of channel, which is compiled into a network's slot loop.</summary>
internal interface IChannelKind
{
    /// <summary>Where a node gets through.</summary>
    /// <param name="undisturbed">Where the senders are within the capacity, which is 1 if there is none.</param>
    /// <param name="power">Under fading, the noise and all the power received.</param>
    static abstract Vector<int> Delivers(
        ref NodeWide node,
        in Interference interference,
        Vector<int> sends,
        Vector<int> undisturbed,
        Vector<float> power,
        ref Vector<int> draws
    );
}

internal readonly struct Collision : IChannelKind
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Delivers(
        ref NodeWide node,
        in Interference interference,
        Vector<int> sends,
        Vector<int> undisturbed,
        Vector<float> power,
        ref Vector<int> draws
    ) => node.SucceedsAlone<WideLanes>(sends & undisturbed, ref draws);
}

internal readonly struct Fading : IChannelKind
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Delivers(
        ref NodeWide node,
        in Interference interference,
        Vector<int> sends,
        Vector<int> undisturbed,
        Vector<float> power,
        ref Vector<int> draws
    ) => interference.IsBeaten(interference.Power(node, ref draws), power) & sends;
}

internal readonly struct OfTwoNodes : IChannelKind
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<int> Delivers(
        ref NodeWide node,
        in Interference interference,
        Vector<int> sends,
        Vector<int> undisturbed,
        Vector<float> power,
        ref Vector<int> draws
    ) =>
        node.SucceedsAlone<WideLanes>(sends & undisturbed, ref draws)
        | (Vector.AndNot(sends, undisturbed) & interference.SucceedsTogether(ref draws));
}
