using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Kernels;

/// <summary>A sensor's waiting updates in one vector of replicas: their state, a block's sums, and a slot.</summary>
internal struct BufferWide
{
    public Vector<int> Queue;
    public Vector<int> Wait;
    public Vector<int> QueueSum;

    /// <summary>Of the updates that were delivered.</summary>
    public Vector<int> WaitSum;
    public DrawRow ArrivalRow;

    /// <summary>Null where a new update replaces the held one.</summary>
    public WaitingLine? Line;
    public bool RateFollows;
    private int _lastWait;

    public static BufferWide Create(UpdateBuffer buffer, DrawRow arrivals, int held, ArrivalTimes[] times)
    {
        // With one slot to live, an update has left before the next arrives, whatever the buffer.
        bool replaces = buffer.Kind != BufferKind.Fcfs || buffer.Lifetime == 1;
        BufferWide wide = new()
        {
            ArrivalRow = arrivals,
            RateFollows = buffer.Rate is null,
            Line = replaces ? null : new(buffer.Room, times),
            _lastWait = (buffer.Lifetime ?? int.MaxValue) - 1,
        };
        for (int update = 0; update < held; update++)
            wide.Advance(delivered: default, arrived: Vector<int>.AllBitsSet);
        wide.QueueSum = default;
        wide.Line?.Nonempty = default;
        return wide;
    }

    /// <summary>The delivered update leaves, or else an expired one, and then the arrival enters.</summary>
    /// <returns>Where an update is then held.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<int> Advance(Vector<int> delivered, Vector<int> arrived)
    {
        Vector<int> queue = Queue;
        Vector<int> wait = Wait;
        QueueSum += queue;
        WaitSum += wait & delivered;
        Vector<int> stays = Vector.AndNot(Vector.GreaterThan(new Vector<int>(_lastWait), wait), delivered);
        if (Line is WaitingLine line)
            return line.Advance(ref Queue, ref Wait, stays, arrived);

        stays &= -queue;
        Wait = (wait - stays) & Vector.AndNot(stays, arrived);
        Queue = -(stays | arrived);
        return stays | arrived;
    }
}
