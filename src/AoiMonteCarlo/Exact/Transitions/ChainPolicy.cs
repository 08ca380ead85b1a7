namespace AoiMonteCarlo.Exact;

/// <summary>A policy's decision as a chain asks for it. It sees the queues and batteries without saying so.</summary>
internal abstract class ChainPolicy
{
    /// <summary>The other parts that it reads, beside those that its formulas name.</summary>
    public virtual IEnumerable<(StatePart Part, Need Need)> Reads => [];

    /// <summary>Gives who wants to send in the slot's state. Each thread has a slot of its own.</summary>
    public abstract Func<ulong> DecisionIn(Slot slot);

    /// <summary>One of its <see cref="PartKind.Memory"/> parts after a slot.</summary>
    public virtual double Remember(StatePart memory, double value, ulong delivered) => value;
}
