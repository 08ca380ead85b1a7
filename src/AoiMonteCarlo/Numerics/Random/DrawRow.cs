using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Numerics;

/// <summary>A row of a <see cref="DrawBuffer"/>. It is held as a byte offset, which a load takes at no cost.</summary>
internal readonly struct DrawRow(nint byteOffset)
{
    /// <summary>Two vectors of counts come before each row, which also keeps rows from sharing cache sets.</summary>
    public const int Header = 2;

    public nint ByteOffset => byteOffset;

    /// <summary>The block's count of a row's events, for the first or second wide vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref Vector<int> Count(ref Vector<int> firstSlot, int half) =>
        ref Unsafe.Add(ref firstSlot, half - Header);

    /// <summary>The row's vector for the slot that <paramref name="cursor"/> has reached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<int> At(ref Vector<int> cursor) => ref Unsafe.AddByteOffset(ref cursor, byteOffset);
}
