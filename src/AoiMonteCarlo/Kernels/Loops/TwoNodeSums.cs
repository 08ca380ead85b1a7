using System.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Some slots' sums for one vector of replicas. Counts are negative, as they sum masks.</summary>
internal struct TwoNodeSums
{
    public UsualSums Usual;
    public OptionalSums Optional;

    // The draws count the arrivals, and these two are not negative.
    public Vector<int> Packets;
    public Vector<int> Energy;
}

/// <summary>The sums that every run needs. With the state of one narrow vector they just fit the registers.</summary>
internal struct UsualSums
{
    public Vector<int> Queue;
    public Vector<int> Age;
    public Vector<int> QueueNonempty;
    public Vector<int> BatteryNonempty;
    public Vector<int> DataSends;
    public Vector<int> BothSend;
    public Vector<int> Updates;
}

internal struct OptionalSums
{
    // With unlimited stores these follow from the arrivals and the change in the store.
    public Vector<int> Deliveries;
    public Vector<int> SensorSends;

    // Only control variates need these.
    public Vector<int> AgeWhileSending;
    public Vector<int> AgeWhileBothSend;
}
