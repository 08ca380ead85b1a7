using AoiMonteCarlo.Experiments;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// Opens a result table in Parquet. A file that another program saved again may still carry our metadata, whatever was
/// done to its rows. It is read as a plain table, and only an original has a manifest.
/// </summary>
internal static class TableReader
{
    /// <summary>
    /// The manifest of any of our Parquet files, or null for any other, and whether it holds per-replica values.
    /// </summary>
    /// <exception cref="ExperimentException">The file is damaged, or is a copy that only looks like ours.</exception>
    public static (Manifest? Manifest, bool IsRaw) Peek(string path)
    {
        using ParquetInput file = new(path);
        Manifest? origin = Metadata.Read(file.KeyValues, path);
        bool isRaw = file.Fields.ContainsKey("replica");
        if (origin is not null && !IsOriginal(file, origin, isRaw))
            throw new ExperimentException(
                $"'{path}' is not the file that its run wrote: another program has saved it again, or it is damaged."
            );
        return (origin, isRaw);
    }

    /// <exception cref="ExperimentException">The file is not a whole result table.</exception>
    public static ResultSource Open(string path)
    {
        using ParquetInput file = new(path);
        Manifest? origin = Metadata.Read(file.KeyValues, path);
        ResultColumns columns = StoredColumns.Of(file, origin);
        bool isOriginal = origin is not null && IsOriginal(file, origin, isRaw: false);
        IEnumerable<ResultRow[]> points = ResultSource.ByPoint(RowReader.Read(path, columns, isOriginal));
        if (origin is not null)
            points = isOriginal
                ? PointFormulas.InOrder(origin, points)
                : points.Select(new PointFormulas(origin).AddToAny);
        return new(isOriginal ? origin : null, columns, points)
        {
            Origin = origin,
            PassedOver = StoredColumns.PassedOver(file, columns),
        };
    }

    /// <summary>
    /// Format 1 has no checksum, so there the writer, the columns and the rows must all be as expected.
    /// </summary>
    private static bool IsOriginal(ParquetInput file, Manifest origin, bool isRaw)
    {
        if (file.HasChecksum)
            return true;
        if (!Metadata.PredatesChecksum(file.KeyValues) || !file.IsByOurLibrary)
            return false;
        if (isRaw)
        {
            DecodeAll(file);
            return true;
        }
        if (!HasJustTheseColumns(file, origin.Columns))
            return false;
        IEnumerable<ResultRow> rows = RowReader.Read(file.Path, origin.Columns, isOriginal: true);
        return origin.IsWholeIn(ResultSource.ByPoint(rows));
    }

    private static bool HasJustTheseColumns(ParquetInput file, ResultColumns columns)
    {
        bool KeepsItsType(Column column) => column is Column<long?> == ParquetColumns.IsWhole(file.Fields[column.Name]);
        Column[] ofFormatOne = [.. columns.All.Where(column => column != columns.Reason)];
        return file.Fields.Keys.SequenceEqual(ofFormatOne.Select(column => column.Name))
            && ofFormatOne.All(KeepsItsType);
    }

    /// <exception cref="ExperimentException">Damage has made a page unreadable.</exception>
    private static void DecodeAll(ParquetInput file)
    {
        for (int group = 0; group < file.Groups; group++)
            file.ReadGroup(group, Decode);

        async Task<bool> Decode(ParquetColumns columns)
        {
            foreach ((string name, DataField field) in file.Fields)
            {
                if (ParquetColumns.IsText(field))
                    await columns.Texts(name);
                else
                    await columns.Reals(name);
            }
            return true;
        }
    }
}
