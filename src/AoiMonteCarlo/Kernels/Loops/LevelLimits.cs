using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Kernels;

/// <summary>The highest queue, battery and age at which narrow lanes are exact.</summary>
internal readonly record struct LevelLimits(int Queue, int Battery, int Age)
{
    /// <summary>The lanes' own, for a rule that asks of a store only whether it is empty.</summary>
    public static LevelLimits OfLanes => new(Tile.SafeLevel, int.MaxValue, NarrowLevels.HighestAge);

    /// <summary>For a rule that needs each store as it is.</summary>
    public static LevelLimits NeverLowered =>
        OfLanes with
        {
            Queue = NarrowLevels.Ceiling,
            Battery = NarrowLevels.Ceiling,
        };

    /// <summary>For a rule that treats all stores from these levels up alike.</summary>
    public static LevelLimits Reading(double queue, double battery) =>
        new(
            queue <= NarrowLevels.Floor ? OfLanes.Queue : NarrowLevels.Ceiling,
            battery <= NarrowLevels.Floor ? OfLanes.Battery : NarrowLevels.Ceiling,
            OfLanes.Age
        );

    public LevelLimits And(LevelLimits other) =>
        new(Math.Min(Queue, other.Queue), Math.Min(Battery, other.Battery), Math.Min(Age, other.Age));

    /// <summary>Whether levels stay within these for so many slots. A level gains at most one a slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Hold(int slots, Vector<int> queues, Vector<int> batteries, Vector<int> ages) =>
        (
            Vector.GreaterThan(queues, new(Queue - slots))
            | Vector.GreaterThan(batteries, new(Battery - slots))
            | Vector.GreaterThan(ages, new(Age - slots))
        ) == Vector<int>.Zero;
}
