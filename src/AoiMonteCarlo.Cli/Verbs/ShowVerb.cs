using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("show", HelpText = "Print or convert a result file, or what an unfinished run has so far.")]
internal sealed class ShowVerb : Verb, IReportOptions, IWhereOption
{
    public string? Format { get; set; }

    public string? Metric { get; set; }

    public string? Where { get; set; }

    [Option("wide", HelpText = "A row per point, with columns METRIC, METRIC_low, METRIC_high and METRIC_status.")]
    public bool Wide { get; set; }

    [Option("scenario", HelpText = "Print the scenario file that made the results.")]
    public bool Scenario { get; set; }

    public bool Strict { get; set; }

    public override string Usage => "FILE [options]";

    public override (int Least, int Most) FileCount => (1, 1);

    public override IEnumerable<string> Examples =>
        [
            "results.parquet",
            "results.parquet --wide --format csv > results.csv",
            "results.parquet --scenario > again.toml",
        ];

    public override int Execute(Terminal terminal)
    {
        ResultSource source = CheckedSource.Open(Files[0], terminal);
        return Scenario ? ShowScenario(source, terminal) : ShowRows(source, terminal);
    }

    private int ShowScenario(ResultSource source, Terminal terminal)
    {
        if (source.Origin is null)
            throw new ExperimentException(
                $"'{Files[0]}' has no scenario in its metadata. Another program may have rewritten it."
            );
        ScenarioListing.Write(source.Origin, terminal);
        return ExitCode.Done;
    }

    private int ShowRows(ResultSource source, Terminal terminal)
    {
        RowFilter filter = new(Where is null ? [] : [Where], source.Columns);
        using CancellationTokenSource whileRead = terminal.WhileRead();
        // An exit code is wanted whether or not anything reads the output.
        CancellationToken cancellation = Strict ? terminal.Cancellation : whileRead.Token;
        IEnumerable<ResultRow[]> points = Admitted(StoredPoints(source), filter, cancellation);
        string[]? metrics = Printer.ReadMetrics(
            Metric,
            source.Origin?.TypedMetrics ?? source.Points.SelectMany(point => point, (_, row) => row.Metric)
        );
        OutputFormat format = Printer.ReadFormat(Format);
        Printer printer = Wide
            ? Printer.CreateWide(format, metrics, source.Columns, points, terminal)
            : Printer.Create(format, metrics, source.Columns, terminal.Output, rowsAreChosen: filter.ChoosesMetrics);

        ResultReport report = new(printer, source.Origin, Strict, terminal);
        foreach (ResultRow[] point in points)
            report.Add(point);
        report.Finish();
        NoteLaxStatuses(terminal, source.Origin);
        if (report.Points == 0)
            Note(terminal, Where is null ? "There are no rows." : $"No row meets {Where}.");
        return report.Code;
    }

    private IEnumerable<ResultRow[]> StoredPoints(ResultSource source)
    {
        // CSV and JSON give the rows in the file's own order, and the other forms a row for each point.
        bool mayBeScattered = source.Manifest is null && (Wide || Printer.ReadFormat(Format) == OutputFormat.Table);
        return mayBeScattered ? ScatteredRows.Gather(source.Points) : source.Points;
    }

    private IEnumerable<ResultRow[]> Admitted(
        IEnumerable<ResultRow[]> points,
        RowFilter filter,
        CancellationToken cancellation
    )
    {
        foreach (ResultRow[] point in points)
        {
            cancellation.ThrowIfCancellationRequested();
            ResultRow[] rows = Where is null ? point : Array.FindAll(point, filter.Admits);
            if (rows.Length > 0)
                yield return rows;
        }
    }
}
