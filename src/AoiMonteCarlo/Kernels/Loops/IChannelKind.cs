using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>A kind of channel, which is compiled into a network's slot loop.</summary>
internal interface IChannelKind
{
    /// <summary>Where a node gets through.</summary>
    /// <param name="node">The node.</param>
    /// <param name="interference">The node's.</param>
    /// <param name="sends">Where it sends.</param>
    /// <param name="undisturbed">Where the senders are within the capacity, which is 1 if there is none.</param>
    /// <param name="power">Under fading, the noise and all the power received.</param>
    /// <param name="draws">The slot's.</param>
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
