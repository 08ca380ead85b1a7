using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>A policy whose virtual queue a trace can show.</summary>
internal interface IVirtualQueue
{
    double? FirstLane { get; }
}

/// <summary>Z ← max(Z + α − b2, 0), with α = α_max while Z ≤ V, in the units of a <see cref="VirtualQueueScale"/>.</summary>
internal struct VirtualQueueWide(VirtualQueueScale scale)
{
    private readonly Vector<int> _unit = new(scale.Unit),
        _step = new(scale.Step),
        _limit = new(scale.Limit);

    public Vector<int> Units { get; private set; }

    public readonly double FirstLane => (double)Units[0] / _unit[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Update(Mask delivered)
    {
        Vector<int> grown = Units + Vector.AndNot(_step, Vector.GreaterThan(Units, _limit));
        Units = Vector.Max(grown - (_unit & delivered.Bits), Vector<int>.Zero);
    }
}
