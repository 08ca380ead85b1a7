using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace AoiMonteCarlo.Numerics;

/// <summary>Numbers in rows and columns that stay put, so that vector code can gather them by their address.</summary>
internal sealed unsafe class LookupTable
{
    // The shape comes first. Then a NaN stands at the place 0, which every index that is out of range is sent to.
    private const int RowsAt = 0;
    private const int ColumnsAt = 1;
    private const int Origin = 2;

    // Adding this leaves a whole number in the low bits of the sum.
    private const double WholeInLowBits = 1L << 52;

    private readonly double[] _memory;

    public LookupTable(ReadOnlySpan<double> entries, int columns)
    {
        _memory = GC.AllocateUninitializedArray<double>(Origin + 1 + entries.Length, pinned: true);
        (_memory[RowsAt], _memory[ColumnsAt], _memory[Origin]) = (entries.Length / columns, columns, double.NaN);
        entries.CopyTo(_memory.AsSpan(Origin + 1));
    }

    public ReadOnlySpan<double> Entries => _memory.AsSpan(Origin + 1);

    /// <summary>Where vector code finds it, for as long as it is alive.</summary>
    public long Address => (long)Unsafe.AsPointer(ref _memory[0]);

    /// <summary>Of a table of one column, whose <see cref="Address"/> is in the bits of each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> AtRow(Vector<double> address, Vector<double> row)
    {
        double* table = (double*)Vector.AsVectorInt64(address)[0];
        return Gather(table + Origin, row & IsIndex(row, table[RowsAt]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> AtRowAndColumn(Vector<double> address, Vector<double> row, Vector<double> column)
    {
        double* table = (double*)Vector.AsVectorInt64(address)[0];
        Vector<double> place = (row - Vector<double>.One) * table[ColumnsAt] + column;
        return Gather(table + Origin, place & IsIndex(row, table[RowsAt]) & IsIndex(column, table[ColumnsAt]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> IsIndex(Vector<double> index, double last) =>
        Vector.Equals<double>(index, Vector.Floor(index))
        & Vector.GreaterThanOrEqual<double>(index, Vector<double>.One)
        & Vector.LessThanOrEqual<double>(index, new(last));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Gather(double* origin, Vector<double> place)
    {
        Vector<double> offset = new(WholeInLowBits);
        Vector<long> places = Vector.AsVectorInt64((place + offset) ^ offset);
        return Avx2.IsSupported && Vector<long>.Count == Vector256<long>.Count
            ? Avx2.GatherVector256(origin, places.AsVector256(), sizeof(double)).AsVector()
            : LaneByLane(origin, places);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<double> LaneByLane(double* origin, Vector<long> places)
    {
        Vector<double> values = default;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
            ((double*)&values)[lane] = origin[((long*)&places)[lane]];

        return values;
    }
}
