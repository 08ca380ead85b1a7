using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>One node's part in a slot of a chain.</summary>
internal sealed class NodeStep
{
    private readonly Slot _slot;
    private readonly int _age;
    private readonly int _queue;
    private readonly int _battery;
    private readonly int _oldest;
    private readonly int _ready;
    private readonly Event _success;
    private readonly Event _arrival;
    private readonly Event _update;
    private readonly double _capacity;

    public NodeStep(Slot slot, int index)
    {
        (_slot, Node) = (slot, slot.Space.Model.Nodes[index]);
        (_age, _queue, _battery) = (PlaceOf(PartKind.Age), PlaceOf(PartKind.Queue), PlaceOf(PartKind.Battery));
        _oldest = PlaceOf(PartKind.Wait);
        _ready = EventOf(FollowingKey.Ready, known: null).Happens;
        _success = EventOf(FollowingKey.P, Node.KnownSuccess);
        _arrival = EventOf(Node.IsSensor ? FollowingKey.Delta : FollowingKey.Lambda, Node.KnownRate);
        _update = EventOf(FollowingKey.Lambda, Node.Buffer?.Rate);
        _capacity = Node.Capacity ?? double.PositiveInfinity;

        int PlaceOf(PartKind kind) => slot.Space.PlaceOf(new(kind, index));

        Event EventOf(string key, double? known) =>
            slot.Space.Keys.TryGetValue((key, index), out (int Value, int Happens) cells)
                ? new(0, cells.Value, cells.Happens)
                : new(known ?? 0, Tape.None, Tape.None);
    }

    public NetworkNode Node { get; }

    /// <summary>A packet, or a unit of energy.</summary>
    public bool Arrived { get; private set; }

    public bool Updated { get; private set; }

    /// <summary>This slot's <c>p</c>.</summary>
    public double Success => ChanceOf(_success);

    /// <summary>This slot's chance of a packet or of a unit of energy.</summary>
    public double Rate => ChanceOf(_arrival);

    public bool CanSend => _ready != Tape.None ? _slot.Values[_ready] != 0 : IsStocked(_queue) && IsStocked(_battery);

    /// <summary>A level that the chain leaves out is 0, and on mains power the battery is 1.</summary>
    public double Read(NodeInput level)
    {
        (double[] state, int place) = level switch
        {
            NodeInput.Age => (_slot.Now, _age),
            NodeInput.Queue => (_slot.Now, _queue),
            NodeInput.Battery => (_slot.Now, _battery),
            NodeInput.Wait => (_slot.Now, _oldest),
            NodeInput.NextAge => (_slot.Next, _age),
            NodeInput.NextQueue => (_slot.Next, _queue),
            NodeInput.NextBattery => (_slot.Next, _battery),
            _ => (_slot.Next, _oldest),
        };
        return place != Tape.None ? state[place] : Convert.ToDouble(level.Level() == NodeInput.Battery);
    }

    /// <summary>Whether it gets through where no other sender disturbs it.</summary>
    public bool Succeeds() => Happens(_success);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void End(bool sent, bool delivered)
    {
        (double[] now, double[] next) = (_slot.Now, _slot.Next);
        if (_age != Tape.None)
            next[_age] = 1 + (delivered ? Read(NodeInput.Wait) : now[_age]);
        Arrived = Happens(_arrival);
        int store = Node.IsSensor ? _battery : _queue;
        if (store != Tape.None)
        {
            double level = now[store] - Convert.ToDouble(Node.IsSensor ? sent : delivered) + Convert.ToDouble(Arrived);
            next[store] = now[store] >= Cutoffs.Far ? level : Math.Min(level, _capacity);
        }

        if (Node.Buffer is UpdateBuffer buffer)
            End(buffer, delivered);
    }

    /// <summary>The delivered update leaves, or else an expired one, and then the arrival enters.</summary>
    private void End(UpdateBuffer buffer, bool delivered)
    {
        (double[] now, double[] next) = (_slot.Now, _slot.Next);
        Updated = Happens(_update);
        bool isOver = delivered || Read(NodeInput.Wait) + 1 >= buffer.Lifetime || (Updated && buffer.Replaces);
        int leaving = Convert.ToInt32(now[_queue] > 0 && isOver);
        double kept = now[_queue] - leaving;
        bool hasRoom = kept >= Cutoffs.Far - 1 || kept < (buffer.Capacity ?? int.MaxValue);
        next[_queue] = kept + Convert.ToDouble(Updated && hasRoom);
        for (int position = 0; _oldest != Tape.None && position < buffer.Capacity; position++)
            next[_oldest + position] = position < kept ? now[_oldest + position + leaving] + 1 : 0;
    }

    private bool IsStocked(int store) => store == Tape.None || _slot.Now[store] > 0;

    private double ChanceOf(Event happening) =>
        happening.Value == Tape.None ? happening.Known : _slot.Values[happening.Value];

    private bool Happens(Event happening) =>
        happening.Happens == Tape.None ? _slot.Tree.Toss(happening.Known) : _slot.Values[happening.Happens] != 0;

    /// <summary>A fixed chance, or the cells of one that follows the state.</summary>
    private readonly record struct Event(double Known, int Value, int Happens);
}
