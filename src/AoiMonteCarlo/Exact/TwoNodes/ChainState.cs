namespace AoiMonteCarlo.Exact;

/// <summary>A queue length, a battery charge, and a whole number that the policy remembers.</summary>
internal readonly record struct ChainState(int Queue, int Battery, int Memory)
{
    public const int Axes = 3;

    public int this[int axis] =>
        axis switch
        {
            0 => Queue,
            1 => Battery,
            _ => Memory,
        };
}
