using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>The parameters of a page of the summary table, as those that its points share and the others.</summary>
internal sealed class PointLabels
{
    private readonly IReadOnlyList<ResultRow[]> _page;

    public PointLabels(ResultColumns columns, IReadOnlyList<ResultRow[]> page)
    {
        _page = page;
        foreach (Column column in columns.All)
        {
            if (LabelsPoints(column, columns))
                Add(column);
        }
    }

    /// <summary>Each is a name and its value, for the line above the table.</summary>
    public List<string> Shared { get; } = [];

    public List<TextColumn> Varying { get; } = [];

    /// <summary>Null for a value that follows from the others. The size of a run is shown even so.</summary>
    private static string? Cell(Column column, ResultRow row)
    {
        bool isSize = column.Name is "replicas" or "warmup" or "confidence";
        return !isSize && GivenColumns.IsDerived(column, row) ? null : GivenColumns.Text(column, row);
    }

    /// <summary>A column that another program added does so if it has one value in each point.</summary>
    private bool LabelsPoints(Column column, ResultColumns columns) =>
        columns.Added.Any(added => added.Name == column.Name)
            ? _page.All(point => point.DistinctBy(column.Value).Count() == 1)
            : column.PerPoint && column.Name != "point";

    private void Add(Column column)
    {
        string?[] cells = [.. _page.Select(point => Cell(column, point[0]))];
        string[] values = [.. cells.OfType<string>().Distinct()];
        string title = _page[0][0].Info.Columns.Title(column.Name);
        bool varies = values.Length > 1;
        if (varies && column.Name == "warmup")
        {
            long? least = _page.Min(point => point[0].Info.Warmup);
            long? most = _page.Max(point => point[0].Info.Warmup);
            Shared.Add($"warmup {least} to {most}");
        }
        else if (varies || column.Name == "policy")
        {
            string[] texts = Array.ConvertAll(cells, cell => cell ?? "");
            Varying.Add(new(title, texts, AlignLeft: column is Column<string?>));
        }
        else if (values is [string value] && value != Setting.Unlimited)
        {
            Shared.Add($"{title} {value}");
        }
    }
}
