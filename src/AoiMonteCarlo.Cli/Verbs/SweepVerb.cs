using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Sweeps;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

/// <summary>What <c>run</c> and <c>solve</c> share: all but how a point is computed.</summary>
internal abstract class SweepVerb(Mode mode) : ExperimentVerb, IReportOptions, IOverwriteOption
{
    [Option(
        "out",
        MetaValue = "FILE",
        HelpText = "Write the results to this Parquet file. The same command again resumes it."
    )]
    public string? Out { get; set; }

    public string? Format { get; set; }

    public string? Metric { get; set; }

    [Option("plot", MetaValue = "FILE", HelpText = "Also draw the default figure, as .png, .svg or .pdf.")]
    public string? Plot { get; set; }

    [Option("shard", MetaValue = "I/N", HelpText = "Do only part I of N of the grid, to be joined by merge.")]
    public string? Part { get; set; }

    [Option("append", HelpText = "Add points to a file made with the same settings.")]
    public bool Append { get; set; }

    public bool Overwrite { get; set; }

    [Option("dry-run", HelpText = "Only count the points and slots, and estimate the time.")]
    public bool DryRun { get; set; }

    public bool Strict { get; set; }

    protected virtual string? RawPath => null;

    public override int Execute(Terminal terminal)
    {
        Grid grid = ReadGrid(mode, terminal);
        Engine.Anticipate(grid);
        Shard shard = FromScenario("shard", Part) is string part ? Shard.Parse(part) : Shard.Whole;
        SweepTarget target = ReadTarget();
        string? figure = FromScenario("plot", Plot);
        OutputFormat format = Printer.ReadFormat(FromScenario("format", Format));
        string[]? metrics = Printer.ReadMetrics(FromScenario("metric", Metric), grid.Scenario.MetricNames);

        if (figure is not null)
            FigureFile.Check(figure, "plot", target.Path, target.RawPath);
        if (FromScenario("dry-run", DryRun))
        {
            Preview.Write(grid, shard, terminal);
            return ExitCode.Done;
        }

        // A file, a figure or an exit code is wanted whether or not anything reads the output, and takes every metric.
        bool strict = FromScenario("strict", Strict);
        bool onlyPrints = target is { Path: null, RawPath: null } && figure is null && !strict;
        using Sweep sweep = new(grid, shard, target) { Solved = onlyPrints ? metrics : null };
        Announce(sweep, target, terminal);
        ResultColumns columns = sweep.Manifest.Columns;
        int mostInTable = target.Path is null ? int.MaxValue : Printer.MostPointsBesideFile;
        Printer printer = Printer.Create(format, metrics, columns, terminal.Output, mostInTable);
        ResultReport report = new(printer, sweep.Manifest, strict, terminal);
        List<ResultRow[]> headlines = [];
        using CancellationTokenSource whileRead = terminal.WhileRead();
        try
        {
            using ProgressReport? bar = ShowProgress(terminal, notes: new(grid.HasPrecision));
            CancellationToken cancellation = onlyPrints ? whileRead.Token : terminal.Cancellation;
            sweep.Run(bar, Show, cancellation);

            void Show(ResultPart[] parts)
            {
                bar?.Dispose();
                ParallelOptions threads = new()
                {
                    MaxDegreeOfParallelism = grid.Threads,
                    CancellationToken = cancellation,
                };
                report.Add(parts, threads, figure is null ? null : point => headlines.Add(point[..1]));
            }
        }
        catch (InsufficientMemoryException problem) when (report.Points > 0)
        {
            report.Finish();
            terminal.HowToGoOn = target.Path is null
                ? "The other points are printed."
                : $"The other points are kept in '{sweep.JournalPath}', so the same command does only the rest.";
            throw new RunFailedException(problem.Message);
        }

        terminal.HowToGoOn = null;
        report.Finish();
        string points = report.Points == 1 ? "1 point" : $"{report.Points} points";
        if (target.Path is not null && !sweep.IsAlreadyDone)
            Note(terminal, $"Wrote {points} to '{target.Path}'.");
        if (figure is not null)
            Draw(figure, new(sweep.Manifest, columns, headlines), terminal);
        return report.Code;
    }

    private static void Draw(string path, ResultSource results, Terminal terminal)
    {
        try
        {
            FigureFile.Write(new(), [results], path, terminal);
        }
        catch (ExperimentException problem)
        {
            throw new RunFailedException(
                $"the run is done, but there is no figure: {problem.Message} "
                    + "With --out, aoimc plot can draw it from the file"
            );
        }
    }

    /// <summary>Tells what stored work the sweep has found, and prepares what to say if it is cut short.</summary>
    private void Announce(Sweep sweep, SweepTarget target, Terminal terminal)
    {
        if (sweep.IsAlreadyDone)
            Note(terminal, $"'{target.Path}' already has every point. Nothing to do.");
        else if (sweep.Resumed > 0)
            Note(terminal, $"Resuming with {sweep.Resumed} finished points.");
        NoteLaxStatuses(terminal, sweep.Manifest);
        if (sweep.JournalIsDamaged)
            terminal.Warn($"'{sweep.JournalPath}' is damaged. The points after the damage are computed again.");
        terminal.HowToGoOn = target.Path is null
            ? "Nothing was saved: with --out FILE, a run keeps its finished points and can be resumed."
            : $"Finished points are kept in '{sweep.JournalPath}'. Run the same command again to resume.";
    }

    private SweepTarget ReadTarget()
    {
        string? path = FromScenario("out", Out);
        string? raw = FromScenario("raw", RawPath);
        bool append = FromScenario("append", Append);
        bool overwrite = FromScenario("overwrite", Overwrite);
        if (append && overwrite)
            throw new ExperimentException("--append and --overwrite contradict each other. Give one.");
        if (append && path is null)
            throw new ExperimentException("--append needs --out, the file to add to.");
        if (raw is not null && mode == Mode.Solve)
            throw new ExperimentException("raw: solve has no replicas. Use run.");
        if (path is not null)
            ResultName.Check(path);

        if (append)
            return new(path, raw, ExistingFile.Append);
        return new(path, raw, overwrite ? ExistingFile.Overwrite : ExistingFile.Refuse);
    }
}
