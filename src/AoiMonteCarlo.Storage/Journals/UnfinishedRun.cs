using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>
/// The points that a run had finished when its journal was looked at. They can be read again and again, with no further
/// scan and no file held open in between, while the run goes on.
/// </summary>
internal sealed class UnfinishedRun(string path, Manifest manifest, JournalContents contents)
{
    public Manifest Manifest => manifest;

    /// <inheritdoc cref="JournalContents.IsDamaged"/>
    public bool IsDamaged => contents.IsDamaged;

    /// <summary>Null if no run into this result file has begun.</summary>
    public static UnfinishedRun? Find(string result)
    {
        string path = Journal.PathFor(result);
        if (!File.Exists(path))
            return null;
        using FileStream stream = Journal.OpenFile(path, forWriting: false);
        JournalContents contents = JournalContents.Scan(stream, path);
        return contents.Manifest is Manifest manifest ? new(path, manifest, contents) : null;
    }

    /// <summary>The finished points of the grids after the first so many, in the order of the rows.</summary>
    /// <exception cref="IOException">The journal has since been removed or replaced.</exception>
    public IEnumerable<ResultRow[]> PointsAfter(int finishedGrids)
    {
        using FileStream stream = Journal.OpenFile(path, forWriting: false);
        RecordReader reader = new(stream);
        PointCodec codec = new();
        PointFormulas formulas = new(manifest);
        foreach (PointKey point in manifest.Keys(finishedGrids))
        {
            if (!contents.Points.TryGetValue(point.Key, out PointPlace place))
                continue;
            ResultColumns columns = contents.Columns[place.Manifest];
            ResultRow[] rows = codec.Read(reader.At(place.Offset), point.Key, columns, contents.Columns[^1], path).Rows;
            yield return formulas.AddTo(rows, point);
        }
    }
}
