using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>A result file as our own run wrote it, open so that its row groups can be taken one by one.</summary>
internal sealed class StoredTable : IDisposable
{
    // All that is needed to tell the points apart, and to count their warnings.
    private static readonly string[] Skimmed = ["point", "metric", "node", "level", "method", "status"];

    private readonly ParquetInput _file;
    private readonly ResultColumns _stored;
    private readonly ResultColumns _wanted;
    private readonly PointFormulas _formulas;

    /// <param name="stored">The file's own manifest.</param>
    /// <param name="wanted">The one whose columns the rows are to have. It begins with the same points.</param>
    public StoredTable(string path, Manifest stored, Manifest wanted)
    {
        _file = new(path);
        _stored = stored.Columns;
        _wanted = wanted.Columns;
        _formulas = new(wanted);
    }

    /// <summary>Each row group is one, since every release has ended a group with a point.</summary>
    public IEnumerable<ResultPart> Parts =>
        Enumerable.Range(0, _file.Groups).Select(group => new ResultPart(before => Read(group, before), Skim(group)));

    /// <summary>
    /// Begins a table with these points, and returns those that fill no row group. Where the columns are the same, all
    /// groups but the last are copied as bytes.
    /// </summary>
    public List<ResultRow[]> CopyTo(TableWriter table, CancellationToken cancellation)
    {
        if (!_file.HasChecksum || _file.Groups == 0 || !table.IsLike(_file))
            return table.WriteFullGroups(ResultPart.PointsOf(Parts).Stoppable(cancellation));

        table.CopyGroups(_file, _file.Groups - 1);
        return table.WriteFullGroups(Read(_file.Groups - 1));
    }

    public void Dispose() => _file.Dispose();

    private IEnumerable<ResultRow[]> Read(int group, long before) =>
        Read(group).Select((point, place) => _formulas.AddAt(before + place, point));

    private IEnumerable<ResultRow[]> Read(int group) =>
        ResultSource.ByPoint(RowReader.Read(_file, group, _stored)).Select(_wanted.Adopt);

    private IEnumerable<ResultRow[]> Skim(int group) =>
        ResultSource.ByPoint(RowReader.Read(_file, group, _stored, only: [.. Skimmed, _stored.Reason.Name]));
}
