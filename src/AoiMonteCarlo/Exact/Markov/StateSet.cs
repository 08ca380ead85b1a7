using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>Numbers states, each so many values wide, in the order in which they are added.</summary>
internal sealed class StateSet(int width)
{
    public const int Missing = -1;

    private const int FirstRoom = 64;

    // The golden ratio in 64 bits, which spreads neighbouring values over the table.
    private const ulong Spread = 0x9E3779B97F4A7C15;

    private double[] _values = new double[FirstRoom * width];

    // Each holds a state's number plus 1, or 0. At least half are free.
    private int[] _slots = new int[2 * FirstRoom];

    public int Width => width;

    public int Count { get; private set; }

    public ReadOnlySpan<double> this[int number] => _values.AsSpan(number * width, width);

    /// <summary>A state's number, or <see cref="Missing"/>. Many threads may ask while none adds.</summary>
    public int Find(ReadOnlySpan<double> state) => SlotOf(state) - 1;

    /// <summary>A state's number, which is new if the state is.</summary>
    public int Add(ReadOnlySpan<double> state)
    {
        if (2 * Count == _slots.Length)
            Grow();
        ref int slot = ref SlotOf(state);
        if (slot == 0)
        {
            state.CopyTo(_values.AsSpan(Count * width));
            slot = ++Count;
        }

        return slot - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Hash(ReadOnlySpan<double> state)
    {
        ulong hash = 0;
        foreach (double value in state)
        {
            // Adding 0 makes −0 the same state as 0. A small whole number has only high bits, so they are folded down.
            hash ^= BitConverter.DoubleToUInt64Bits(value + 0.0);
            hash = (hash ^ (hash >> 32)) * Spread;
        }

        return (int)(hash >> 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ref int SlotOf(ReadOnlySpan<double> state)
    {
        for (int place = Hash(state); ; place++)
        {
            ref int slot = ref _slots[place & (_slots.Length - 1)];
            if (slot == 0 || Holds(slot - 1, state))
                return ref slot;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Holds(int number, ReadOnlySpan<double> state)
    {
        ReadOnlySpan<double> held = this[number];
        for (int part = 0; part < held.Length; part++)
        {
            if (held[part] != state[part])
                return false;
        }

        return true;
    }

    private void Grow()
    {
        Array.Resize(ref _values, 2 * _values.Length);
        _slots = new int[2 * _slots.Length];
        for (int number = 0; number < Count; number++)
            SlotOf(this[number]) = number + 1;
    }
}
