using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A sensor's waiting updates in one vector of replicas: their state, a block's sums, and a slot. Its size is a
/// multiple of 32 bytes, which keeps the vectors in an array of them aligned.
/// </summary>
internal struct BufferWide(UpdateBuffer buffer, int node, DrawRow arrivals)
{
    /// <summary>Of the updates that were delivered.</summary>
    public Vector<int> WaitSum;
    public Vector<int> Queue;
    public Vector<int> Wait;
    public Vector<int> QueueSum;
    public readonly DrawRow ArrivalRow = arrivals;
    public readonly bool RateFollows = buffer.Rate is null;
    public readonly bool HasLine = !buffer.Replaces;
    private readonly int _lastWait = (buffer.Lifetime ?? int.MaxValue) - 1;

    private LineClock _clock = new(node, buffer.Room ?? int.MaxValue);

    /// <summary>Takes so many updates, one in each slot, before the first that counts.</summary>
    /// <returns>Where an update is then held.</returns>
    public Vector<int> Load(int updates, LongLines lines)
    {
        for (int update = 0; update < updates; update++)
            Advance<On>(delivered: default, arrived: Vector<int>.AllBitsSet, lines);
        QueueSum = default;
        if (HasLine)
            lines.Ends[_clock.Node].Nonempty = default;
        return Vector.GreaterThan(Queue, Vector<int>.Zero);
    }

    /// <summary>The delivered update leaves, or else an expired one, and then the arrival enters.</summary>
    /// <typeparam name="TLines">Whether it may have a line.</typeparam>
    /// <returns>Where an update is then held.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Advance<TLines>(Vector<int> delivered, Vector<int> arrived, LongLines lines)
        where TLines : struct, ISwitch
    {
        Vector<int> queue = Queue;
        Vector<int> wait = Wait;
        QueueSum += queue;
        Vector<int> stays = Vector.AndNot(Vector.GreaterThan(new Vector<int>(_lastWait), wait), delivered);
        if (TLines.IsOn && HasLine)
            return lines.Ends[_clock.Node].Advance(ref _clock, ref Queue, ref Wait, stays, arrived, lines);

        stays &= -queue;
        Wait = (wait - stays) & Vector.AndNot(stays, arrived);
        Queue = -(stays | arrived);
        return stays | arrived;
    }
}
