using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>
/// Arithmetic on the whole numbers of a vector, so that one slot loop serves lanes of 32 bits and of 16. Both are held
/// in a vector of <see cref="int"/>. Logic on masks is the same for both.
/// </summary>
internal interface ILaneWidth
{
    static abstract bool IsNarrow { get; }

    /// <summary>The vectors that one slot takes in a row of draws.</summary>
    static abstract int VectorsPerSlot { get; }

    /// <summary>The 32 bits that put a number in each of their lanes, or the nearest that fits.</summary>
    static abstract int Bits(int value);

    /// <summary>Those in a whole vector.</summary>
    static abstract Vector<int> Of(int value);

    static abstract Vector<int> Add(Vector<int> left, Vector<int> right);

    static abstract Vector<int> Subtract(Vector<int> left, Vector<int> right);

    static abstract Vector<int> Min(Vector<int> left, Vector<int> right);

    static abstract Vector<int> Max(Vector<int> left, Vector<int> right);

    static abstract Vector<int> GreaterThan(Vector<int> left, Vector<int> right);
}

/// <summary>Lanes of 32 bits, which hold any level that a run can reach.</summary>
internal readonly struct WideLanes : ILaneWidth
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public static bool IsNarrow => false;

    public static int VectorsPerSlot => 2;

    [MethodImpl(Inline)]
    public static int Bits(int value) => value;

    [MethodImpl(Inline)]
    public static Vector<int> Of(int value) => new(value);

    [MethodImpl(Inline)]
    public static Vector<int> Add(Vector<int> left, Vector<int> right) => left + right;

    [MethodImpl(Inline)]
    public static Vector<int> Subtract(Vector<int> left, Vector<int> right) => left - right;

    [MethodImpl(Inline)]
    public static Vector<int> Min(Vector<int> left, Vector<int> right) => Vector.Min(left, right);

    [MethodImpl(Inline)]
    public static Vector<int> Max(Vector<int> left, Vector<int> right) => Vector.Max(left, right);

    [MethodImpl(Inline)]
    public static Vector<int> GreaterThan(Vector<int> left, Vector<int> right) => Vector.GreaterThan(left, right);
}

/// <summary>A choice made when a kernel is compiled, so that the slot loop has no test for it.</summary>
internal interface ISwitch
{
    static abstract bool IsOn { get; }
}

internal struct On : ISwitch
{
    public static bool IsOn => true;
}

internal struct Off : ISwitch
{
    public static bool IsOn => false;
}
