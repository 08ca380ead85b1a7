using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Prints points as they come, in the format asked for.</summary>
internal sealed class Printer
{
    public const string FormatHelp = "table (the default), csv or json.",
        MetricHelp = "Print only these metrics. A result file always has all.";

    private const int RenamesTold = 3;

    private readonly Action<ResultRow[]> _add;
    private readonly Action _finish;
    private readonly string[]? _metrics;
    private readonly HashSet<string> _seen = [];

    private Printer(string[]? metrics, Action<ResultRow[]> add, Action finish) =>
        (_metrics, _add, _finish) = (metrics, add, finish);

    public long Points { get; private set; }

    public static OutputFormat ReadFormat(string? text) =>
        Enum.Parse<OutputFormat>(
            Choose("format", text ?? "table", Arity.Single, ["table", "csv", "json"])[0],
            ignoreCase: true
        );

    public static Printer Create(
        string? format,
        string? metrics,
        ResultColumns columns,
        TextWriter output,
        int mostInTable = int.MaxValue,
        bool rowsAreChosen = false
    )
    {
        string[]? chosen = ReadMetrics(metrics);
        if (ReadFormat(format) == OutputFormat.Table)
        {
            SummaryTable table = new(
                columns,
                showsEveryMetric: chosen is not null || rowsAreChosen,
                mostInTable,
                output
            );
            return new(chosen, table.Add, table.Finish);
        }

        RecordWriter writer = RecordWriter.Create(
            ReadFormat(format),
            [.. columns.All.Select(column => column.Name)],
            output
        );
        return new(
            chosen,
            point => Array.ForEach(point, row => writer.Write([.. columns.All.Select(column => column.Value(row))])),
            writer.Finish
        );
    }

    /// <summary>Points may differ in their nodes, so <paramref name="points"/> is read once beforehand to find all the columns.</summary>
    public static Printer CreateWide(
        string? format,
        string? metrics,
        ResultColumns columns,
        IEnumerable<ResultRow[]> points,
        Terminal terminal
    )
    {
        string[]? chosen = ReadMetrics(metrics);
        OutputFormat kind = ReadFormat(format);
        WideLayout layout = new(
            columns,
            points.SelectMany(point => point).Where(row => chosen?.Contains(row.Metric) != false)
        );
        RecordWriter writer = RecordWriter.Create(kind, layout.Header, terminal.Output);
        if (layout.Renamed.Count > 0)
            terminal.Warn(
                "columns whose names would clash are numbered, such as "
                    + $"{string.Join(", ", layout.Renamed.Take(RenamesTold))}."
            );
        return new(chosen, point => writer.Write(layout.Cells(point)), writer.Finish);
    }

    public void Add(ResultRow[] point)
    {
        Points++;
        point = _metrics is null ? point : Array.FindAll(point, row => _metrics.Contains(row.Metric));
        if (_metrics is not null)
            _seen.UnionWith(point.Select(row => row.Metric));
        if (point.Length > 0)
            _add(point);
    }

    public void Finish(Terminal terminal)
    {
        _finish();
        terminal.Output.Flush();
        foreach (string metric in (_metrics ?? []).Except(_seen).Where(_ => Points > 0 && terminal.IsRead))
            terminal.Warn(
                $"no row has the metric {metric}. Tail measures need --age-thresholds, --queue-thresholds or --quantiles, and some metrics come only from solve or from networks."
            );
    }

    private static string[]? ReadMetrics(string? text) =>
        text is null ? null : Choose("metric", text, Arity.List, [.. MetricKinds.Names]);

    private static string[] Choose(string option, string text, Arity arity, string[] words) =>
        [
            .. new Setting("--" + option, ValueKind.Word, arity, null, "")
                .WithWords(words)
                .Parse(text)
                .Select(value => value.Word!),
        ];
}
