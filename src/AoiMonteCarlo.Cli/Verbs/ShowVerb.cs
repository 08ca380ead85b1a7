using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Storage;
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

    /// <summary>Opens a result file, and warns if it is only a part.</summary>
    public static ResultSource Open(string path, Terminal terminal)
    {
        ResultSource source = ResultFile.Open(path);
        if (source.IsPartial)
            terminal.Warn($"'{path}' is partial: its run is not finished, and these are the points so far.");
        if (source.IsDamaged)
            terminal.Warn($"the journal of '{path}' is damaged, and the points after the damage are not shown.");
        if (source.Manifest is { Shard.Of: > 1 } manifest)
            terminal.Warn($"'{path}' is only shard {manifest.Shard}. Join the shards with merge.");
        if (source is { Manifest: null, Origin: not null })
            terminal.Warn(
                $"'{path}' is not the file that its run wrote, so it is read as a plain table that may lack rows."
            );
        return source;
    }

    public override int Execute(Terminal terminal)
    {
        ResultSource source = Open(Files[0], terminal);
        if (Scenario)
        {
            WriteScenario(
                source.Origin
                    ?? throw new ExperimentException(
                        $"'{Files[0]}' has no scenario in its metadata. Another program may have rewritten it."
                    ),
                terminal
            );
            return ExitCode.Done;
        }

        RowFilter filter = new(Where is null ? [] : [Where], source.Columns);
        using CancellationTokenSource whileRead = terminal.WhileRead();
        // CSV and JSON give the rows in the file's own order, and the other forms a row for each point.
        bool mayBeScattered = source.Manifest is null && (Wide || Printer.ReadFormat(Format) == OutputFormat.Table);
        IEnumerable<ResultRow[]> stored = mayBeScattered ? ScatteredRows.Gather(source.Points) : source.Points;
        IEnumerable<ResultRow[]> points = stored
            .Select(point =>
            {
                (Strict ? terminal.Cancellation : whileRead.Token).ThrowIfCancellationRequested();
                return Where is null ? point : Array.FindAll(point, filter.Admits);
            })
            .Where(point => point.Length > 0);
        Printer printer = Wide
            ? Printer.CreateWide(Format, Metric, source.Columns, points, terminal)
            : Printer.Create(Format, Metric, source.Columns, terminal.Output, rowsAreChosen: filter.ChoosesMetrics);
        Warnings warnings = new(source.Origin);
        foreach (ResultRow[] point in points)
        {
            printer.Add(point);
            warnings.Add(point);
        }

        printer.Finish(terminal);
        warnings.Write(terminal);
        NoteLaxStatuses(terminal, source.Origin);
        if (printer.Points == 0)
            Note(terminal, Where is null ? "There are no rows." : $"No row meets {Where}.");
        return Strict && warnings.Any ? ExitCode.NotOk : ExitCode.Done;
    }

    private static void WriteScenario(Manifest manifest, Terminal terminal)
    {
        terminal.Output.WriteLine($"# For aoimc {(manifest.First.Mode == Mode.Run ? "run" : "solve")}.");
        terminal.Output.Write(ScenarioFile.Format(manifest.First.Scenario));
        foreach (Grid added in manifest.Grids.Skip(1))
        {
            terminal.Output.WriteLine("\n# Added with --append:");
            foreach (
                string line in ScenarioFile.Format(added.Scenario).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            )
                terminal.Output.WriteLine("# " + line);
        }

        if (manifest.Grids.Count > 1)
            terminal.Warn(
                "the file was added to with --append. The scenario gives its first points, and the later ones are in its comments."
            );
    }
}
