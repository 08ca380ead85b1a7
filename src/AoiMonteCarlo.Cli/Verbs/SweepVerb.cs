using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Sweeps;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

/// <summary>What <c>run</c> and <c>solve</c> share: all but how a point is computed.</summary>
internal abstract class SweepVerb(Mode mode) : ExperimentVerb, IReportOptions, IOverwriteOption
{
    // A table longer than this is no use on a screen once the rows are safe in a file.
    private const int MostPointsShownWithFile = 200;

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
        Shard shard = FromScenario("shard", Part) is string part ? Shard.Parse(part) : Shard.Whole;
        SweepTarget target = ReadTarget();
        string? figure = FromScenario("plot", Plot);
        Printer printer = Printer.Create(
            FromScenario("format", Format),
            FromScenario("metric", Metric),
            ResultColumns.Of(grid),
            terminal.Output,
            target.Path is null ? int.MaxValue : MostPointsShownWithFile
        );
        if (figure is not null)
            FigureFile.Check(figure, "plot", target.Path, target.RawPath);
        if (FromScenario("dry-run", DryRun))
        {
            Preview.Write(grid, shard, terminal);
            return ExitCode.Done;
        }

        using Sweep sweep = new(grid, shard, target);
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

        Warnings warnings = new(sweep.Manifest);
        List<ResultRow[]> headlines = [];
        long points = 0;
        bool strict = FromScenario("strict", Strict);
        // A file, a figure or an exit code is wanted whether or not anything reads the output.
        bool onlyPrints = target is { Path: null, RawPath: null } && figure is null && !strict;
        using CancellationTokenSource whileRead = terminal.WhileRead();
        using (ProgressBar? bar = ShowProgress(terminal))
        {
            sweep.Run(
                bar,
                point =>
                {
                    bar?.Dispose();
                    points++;
                    if (terminal.IsRead)
                        printer.Add(point);
                    warnings.Add(point);
                    if (figure is not null)
                        headlines.Add(point[..1]);
                },
                onlyPrints ? whileRead.Token : terminal.Cancellation
            );
        }

        terminal.HowToGoOn = null;
        printer.Finish(terminal);
        warnings.Write(terminal);
        if (target.Path is not null && !sweep.IsAlreadyDone)
            Note(terminal, $"Wrote {points} point{(points == 1 ? "" : "s")} to '{target.Path}'.");
        if (figure is not null)
            Draw(figure, new(sweep.Manifest, ResultColumns.Of(grid), headlines), terminal);
        return strict && warnings.Any ? ExitCode.NotOk : ExitCode.Done;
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
                $"the run is done, but there is no figure: {problem.Message} With --out, aoimc plot can draw it from the file"
            );
        }
    }

    private SweepTarget ReadTarget()
    {
        (string? path, string? raw) = (FromScenario("out", Out), FromScenario("raw", RawPath));
        (bool append, bool overwrite) = (FromScenario("append", Append), FromScenario("overwrite", Overwrite));
        if (append && overwrite)
            throw new ExperimentException("--append and --overwrite contradict each other. Give one.");
        if (append && path is null)
            throw new ExperimentException("--append needs --out, the file to add to.");
        if (raw is not null && mode == Mode.Solve)
            throw new ExperimentException("raw: solve has no replicas. Use run.");
        if (
            path is not null
            && Path.GetExtension(path).ToLowerInvariant()
                is ".csv"
                    or ".json"
                    or ".txt"
                    or ".mat"
                    or ".xlsx"
                    or ".npy"
                    or ".npz"
                    or ".h5"
                    or ".pkl"
                    or ".toml"
                    or ".png"
                    or ".svg"
                    or ".pdf"
                    or ResultFile.UnfinishedSuffix
        )
            throw new ExperimentException(
                $"--out: '{path}' would be a Parquet file under a misleading name. End it in .parquet; for text use --format csv > FILE, and for a figure --plot."
            );
        return new(
            path,
            raw,
            append ? ExistingFile.Append
                : overwrite ? ExistingFile.Overwrite
                : ExistingFile.Refuse
        );
    }
}
