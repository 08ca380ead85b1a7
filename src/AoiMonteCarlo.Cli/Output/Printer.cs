using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Prints points as they come, in the format asked for.</summary>
internal sealed class Printer(string[]? metrics, Action<ResultRow[]> add, Action finish)
{
    /// <summary>A longer table is no use on a screen once the rows are safe in a file.</summary>
    public const int MostPointsBesideFile = 200;

    // A few examples show how the numbering works.
    private const int RenamesTold = 3;

    private readonly HashSet<string> _seen = [];
    private bool _hasPoints;

    /// <summary>Whether further points need only be counted.</summary>
    public bool IsFull => metrics is null && Table?.IsFull == true;

    private SummaryTable? Table { get; init; }

    public static OutputFormat ReadFormat(string? text)
    {
        string word = Choose("format", text ?? "table", Arity.Single, ["table", "csv", "json"])[0];
        return Enum.Parse<OutputFormat>(word, ignoreCase: true);
    }

    /// <summary>The other names that there are, which may take a pass over a file, are read only if needed.</summary>
    public static string[]? ReadMetrics(string? text, IEnumerable<string> typed)
    {
        if (text is null)
            return null;

        bool areBuiltIn = ValueList.Items(text).All(name => Names.Find(name, MetricKinds.Names) is not null);
        return Choose("metric", text, Arity.List, [.. MetricKinds.Names.Union(areBuiltIn ? [] : typed)]);
    }

    public static Printer Create(
        OutputFormat kind,
        string[]? chosen,
        ResultColumns columns,
        TextWriter output,
        int mostInTable = int.MaxValue,
        bool rowsAreChosen = false
    )
    {
        if (kind == OutputFormat.Table)
        {
            bool showsEveryMetric = chosen is not null || rowsAreChosen;
            SummaryTable table = new(columns, showsEveryMetric, mostInTable, output);
            return new(chosen, table.Add, table.Finish) { Table = table };
        }

        string[] header = [.. columns.All.Select(column => column.Name)];
        RecordWriter writer = RecordWriter.Create(kind, header, output);
        return new(chosen, WriteRows, writer.Finish);

        void WriteRows(ResultRow[] point)
        {
            foreach (ResultRow row in point)
                writer.Write([.. columns.All.Select(column => column.Value(row))]);
        }
    }

    /// <summary>
    /// Points may differ in their nodes, so <paramref name="points"/> is read once beforehand to find all the columns.
    /// </summary>
    public static Printer CreateWide(
        OutputFormat kind,
        string[]? chosen,
        ResultColumns columns,
        IEnumerable<ResultRow[]> points,
        Terminal terminal
    )
    {
        WideLayout layout = new(
            columns,
            points.Select(point => Array.FindAll(point, row => chosen?.Contains(row.Metric) != false))
        );
        RecordWriter writer = RecordWriter.Create(kind, layout.Header, terminal.Output);
        if (layout.Renamed.Count > 0)
        {
            string examples = string.Join(", ", layout.Renamed.Take(RenamesTold));
            terminal.Warn($"columns whose names would clash are numbered, such as {examples}.");
        }
        return new(chosen, point => writer.Write(layout.Cells(point)), writer.Finish);
    }

    public void Add(ResultRow[] point)
    {
        _hasPoints = true;
        if (metrics is not null)
        {
            point = Array.FindAll(point, row => metrics.Contains(row.Metric));
            _seen.UnionWith(point.Select(row => row.Metric));
        }
        if (point.Length > 0)
            add(point);
    }

    /// <summary>Counts points, once it is full.</summary>
    public void Pass(long points) => Table!.Pass(points);

    public void Finish(Terminal terminal)
    {
        finish();
        terminal.Output.Flush();
        if (metrics is null || !_hasPoints || !terminal.IsRead)
            return;
        foreach (string metric in metrics.Except(_seen))
            terminal.Warn($"no row has the metric {metric}.{HowToGet(metric)}");
    }

    private static string HowToGet(string metric) =>
        metric switch
        {
            "aoi_violation" => " It needs --age-thresholds in run or solve.",
            "queue_violation" => " It needs a queue, and --queue-thresholds in run or solve.",
            "aoi_quantile" => " It needs --quantiles in run or solve.",
            "queue_quantile" => " It needs a queue, and --quantiles in run or solve.",
            "service_rate" or "max_stable_lambda" or "mpr_strength" => " Only solve gives it, for two nodes.",
            "weighted_aoi" => " Only a network has it.",
            _ => "",
        };

    private static string[] Choose(string option, string text, Arity arity, string[] words)
    {
        Setting setting = new Setting("--" + option, ValueKind.Word, arity, null, "").WithWords(words);
        return [.. setting.Parse(text).Select(value => value.Word!)];
    }
}
