using System.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>What a slot loop counted of one node in one block. Its other totals follow from these.</summary>
internal ref struct NodeBlock
{
    public Vector<int> Nonempty;
    public Vector<int> Deliveries;
    public Vector<int> Arrivals;
    public Vector<int> StoreChange;
}
