using System.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A two-node policy in narrow lanes. It must decide exactly as <typeparamref name="TWide"/> does, which keeps any
/// state between blocks.
/// </summary>
internal interface INarrowPolicy<TWide> : ITwoNodePolicy
{
    /// <summary>It is exact up to these.</summary>
    LevelLimits Limits { get; }

    /// <summary>Takes up the state before some slots.</summary>
    void Resume(Vector<int> age, TWide[] wide);

    /// <summary>Hands the state back after them.</summary>
    void Suspend(TWide[] wide);
}

/// <summary>A tile, as its narrow loop sees it.</summary>
internal interface IHasPolicies<TWide>
{
    /// <summary>One for each wide vector.</summary>
    TWide[] Policies { get; }
}

/// <summary>
/// A narrow policy with so many values at once that the slot loop had better keep its sums in memory.
/// </summary>
internal interface INeedsRegisters;
