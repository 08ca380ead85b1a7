using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>A sensor's waiting updates in one replica, as a list of their waits from the oldest on.</summary>
internal sealed class BufferTwin(UpdateBuffer buffer, int held = 0)
{
    private List<long> _waits = [.. Enumerable.Range(0, held).Reverse().Select(wait => (long)wait)];

    public int Queue => _waits.Count;

    public long Wait => _waits.FirstOrDefault();

    /// <summary>Ends a slot, and tells how many updates it dropped.</summary>
    public int Advance(bool delivered, bool arrived)
    {
        int offered = Queue - (delivered ? 1 : 0) + (arrived ? 1 : 0);
        long slotsToLive = buffer.Kind == BufferKind.None ? 1 : buffer.Deadline ?? long.MaxValue;
        _waits = [.. _waits.Skip(delivered ? 1 : 0).Select(wait => wait + 1).Where(wait => wait < slotsToLive)];
        if (arrived && buffer.Kind != BufferKind.Fcfs)
            _waits = [0];
        else if (arrived && Queue < (buffer.Room ?? int.MaxValue))
            _waits.Add(0);
        return offered - Queue;
    }
}
