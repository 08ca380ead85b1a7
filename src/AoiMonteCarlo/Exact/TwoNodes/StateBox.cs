namespace AoiMonteCarlo.Exact;

/// <summary>The states kept by a truncation: a range on each axis.</summary>
internal readonly record struct StateBox(ChainState Low, ChainState High)
{
    public static StateBox From(Func<int, int> low, Func<int, int> high) =>
        new(new(low(0), low(1), low(2)), new(high(0), high(1), high(2)));

    public long Extent(int axis) => (long)High[axis] - Low[axis] + 1;

    public ChainState Clamp(ChainState state) =>
        new(
            Math.Clamp(state.Queue, Low.Queue, High.Queue),
            Math.Clamp(state.Battery, Low.Battery, High.Battery),
            Math.Clamp(state.Memory, Low.Memory, High.Memory)
        );

    public StateBox Union(StateBox other)
    {
        StateBox self = this;
        return From(
            axis => Math.Min(self.Low[axis], other.Low[axis]),
            axis => Math.Max(self.High[axis], other.High[axis])
        );
    }

    public bool Holds(ChainState state) => Clamp(state) == state;
}
