using System.IO.Hashing;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Language;

/// <summary>A user's array. One of one dimension has one column, and both indices count from 1.</summary>
internal sealed record NumberArray
{
    // Past so many entries, the range of all stands in for that of a part.
    private const int MostScanned = 1 << 12;

    private readonly LookupTable _table;
    private readonly Interval _range;

    /// <param name="entries">Row after row.</param>
    /// <exception cref="ExperimentException">It is empty or too large, or an entry is NaN.</exception>
    public NumberArray(string name, ReadOnlySpan<double> entries, int columns = 1)
    {
        Name = Typed = name.Trim();
        if (entries.Length is 0 or > Limits.ArrayEntries)
            throw new ExperimentException(
                $"the array {Names.Clip(name)} has {entries.Length} numbers, "
                    + $"and takes from 1 to {Limits.ArrayEntries}.",
                setting: null
            );

        if (entries.IndexOf(double.NaN) is >= 0 and int place)
            throw new ExperimentException($"entry {place + 1} of the array {Names.Clip(name)} is NaN.", setting: null);

        Columns = columns == entries.Length ? 1 : columns;
        _table = new(entries, Columns);
        _range = RangeOf(1..Rows, 1..Columns);
        Digest = Convert.ToHexStringLower(XxHash128.Hash(MemoryMarshal.AsBytes(entries), seed: Columns));
    }

    /// <summary>What formulas know it by.</summary>
    public string Name { get; init; }

    /// <summary>Its name as the user spelt it.</summary>
    public string Typed { get; init; }

    public int Rows => Entries.Length / Columns;

    public int Columns { get; }

    public int Dimensions => Columns == 1 ? 1 : 2;

    public ReadOnlySpan<double> Entries => _table.Entries;

    /// <summary>Of the shape and the entries. Stored <c>point</c> strings rely on it.</summary>
    public string Digest { get; }

    /// <inheritdoc cref="LookupTable.Address"/>
    public long Address => _table.Address;

    /// <summary>NaN where an index is out of range.</summary>
    public double At(double row, double column) =>
        Takes(0, row) && Takes(1, column) ? Entries[((int)row - 1) * Columns + (int)column - 1] : double.NaN;

    /// <summary>The last index of a dimension, which is 0 for the rows.</summary>
    public int Extent(int dimension) => dimension == 0 ? Rows : Columns;

    public bool Takes(int dimension, double index) =>
        index >= 1 && index <= Extent(dimension) && double.IsInteger(index);

    /// <summary>What <see cref="Takes"/> asks, for a message.</summary>
    public string Rule(int dimension)
    {
        string index =
            Dimensions == 1 ? "index"
            : dimension == 0 ? "row"
            : "column";
        return $"{Typed} takes a whole {index} from 1 to {Numbers.Text(Extent(dimension))}";
    }

    /// <summary>Whether all these indices are in range.</summary>
    public bool Covers(Interval rows, Interval columns) => Indices(0).Contains(rows) && Indices(1).Contains(columns);

    /// <summary>The entries at some indices.</summary>
    public Interval RangeAt(Interval rows, Interval columns)
    {
        (rows, columns) = (Reached(0, rows), Reached(1, columns));
        if (rows.IsEmpty || columns.IsEmpty)
            return Interval.Of(double.NaN);

        return (rows.High - rows.Low + 1) * (columns.High - columns.Low + 1) > MostScanned
            ? _range
            : RangeOf((int)rows.Low..(int)rows.High, (int)columns.Low..(int)columns.High);
    }

    private Interval Indices(int dimension) => new(1, Extent(dimension), IsWhole: true);

    private Interval Reached(int dimension, Interval indices) =>
        Indices(dimension).Within(Math.Ceiling(indices.Low), Math.Floor(indices.High));

    /// <summary>Both ends count.</summary>
    private Interval RangeOf(Range rows, Range columns)
    {
        Interval range = Interval.Of(double.NaN);
        for (int row = rows.Start.Value; row <= rows.End.Value; row++)
        {
            for (int column = columns.Start.Value; column <= columns.End.Value; column++)
                range = range.Union(Interval.Of(At(row, column)));
        }

        return range;
    }
}
