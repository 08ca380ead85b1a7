namespace AoiMonteCarlo.Exact;

/// <summary>A policy's decision in probabilities, which is all that a chain needs of it.</summary>
internal abstract class ChainRule
{
    /// <summary>If so, the chain is seen only at updates, and the policy can remember nothing else.</summary>
    public virtual bool LooksAtAge => false;

    public virtual int MostMemory => 0;

    /// <summary>Near the bulk of the distribution. The truncation is grown from there.</summary>
    public virtual (double Battery, int Memory) Guess => (0, 0);

    /// <summary>The chances that the data node and the sensor send, each on its own.</summary>
    public abstract (double Data, double Sensor) Sends(ChainState state, int age);

    /// <summary>What the policy remembers after a slot.</summary>
    public virtual int Remember(int memory, bool updated) => 0;
}
