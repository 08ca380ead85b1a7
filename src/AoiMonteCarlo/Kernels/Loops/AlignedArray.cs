using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// An array that begins on a cache line, since a vector that straddles two is slow to load and slower to store.
/// Were the collector to move it, it would be slower but still right.
/// </summary>
internal readonly struct AlignedArray<T>
    where T : unmanaged
{
    private readonly byte[] _bytes;
    private readonly int _start;

    public unsafe AlignedArray(int length)
    {
        Length = length;
        _bytes = new byte[checked(length * sizeof(T) + DrawBuffer.CacheLine)];
        fixed (byte* address = _bytes)
            _start = (int)(-(nint)address & (DrawBuffer.CacheLine - 1));
    }

    public int Length { get; }

    public Span<T> Items
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref _bytes[_start]), Length);
    }

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Items[index];
    }
}
