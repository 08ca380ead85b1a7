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

/// <summary>A policy's decision in probabilities, which is all that a chain needs of it.</summary>
internal abstract class ChainRule
{
    /// <summary>If so, the chain is seen at updates and has no memory. If not, the age given is always 1.</summary>
    public abstract bool LooksAtAge { get; }

    public virtual int MostMemory => 0;

    /// <summary>Near the bulk of the distribution. The truncation is grown from there.</summary>
    public virtual (double Battery, int Memory) Guess => (0, 0);

    /// <summary>
    /// The chances that the data node and the sensor send, each on its own, and 0 for a node whose store is empty.
    /// A queue that grows for ever, and a battery that is taken never to run out, are given as 1.
    /// </summary>
    public abstract (double Data, double Sensor) Sends(ChainState state, int age);

    /// <summary>What the policy remembers after a slot.</summary>
    public virtual int Remember(int memory, bool updated) => 0;
}
