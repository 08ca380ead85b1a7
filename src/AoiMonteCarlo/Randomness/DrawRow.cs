using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Randomness;

/// <summary>A row of a <see cref="DrawBuffer"/>. It is held as a byte offset, which a load takes at no cost.</summary>
internal readonly struct DrawRow(nint byteOffset)
{
    public nint ByteOffset => byteOffset;

    /// <summary>The row's vector for the slot that <paramref name="cursor"/> has reached.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<int> At(ref Vector<int> cursor) => ref Unsafe.AddByteOffset(ref cursor, byteOffset);
}
