using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage.Sweeps;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("refine", HelpText = "Run again the points of a result file that fall short, and replace their rows.")]
internal sealed class RefineVerb : Verb, IFormatOption
{
    [Option(
        "where",
        MetaValue = "TEST",
        HelpText = "Only the points with a row that meets this, such as policy=pra or 'v>=20'. It may be repeated."
    )]
    public string? Where { get; set; }

    public string? Format { get; set; }

    [Option("metric", MetaValue = "NAMES", HelpText = "Print only these metrics. The file always has all.")]
    public string? Metric { get; set; }

    [Option("dry-run", HelpText = "Only count the points that fall short, and estimate the time.")]
    public bool DryRun { get; set; }

    public override string Usage => "FILE [options]";

    public override (int Least, int Most) FileCount => (1, 1);

    public override IEnumerable<Setting> AcceptedSettings => [.. Refinement.Settings, RunSettings.Threads];

    public override IEnumerable<string> Examples =>
        [
            "results.parquet",
            "results.parquet --precision 0.1% --target aoi",
            "results.parquet --slots 1e7 --where policy=dpp-aoi",
        ];

    public override int Execute(Terminal terminal)
    {
        using Refiner refiner = new(Files[0], onlyLooks: DryRun);
        (Refinement asked, int? threads) = ReadOptions(refiner.Manifest);
        OutputFormat format = Printer.ReadFormat(Format);
        string[]? metrics = Printer.ReadMetrics(Metric, refiner.Manifest.TypedMetrics);
        terminal.HowToGoOn = "The file is whole, and finished points are kept. Run the same command again to resume.";
        RefinementChoice choice = refiner.Choose(asked, threads, terminal.Cancellation);
        if (DryRun)
        {
            terminal.Output.WriteLine($"Points: {choice.Count} of {choice.Points} fall short");
            terminal.Output.Flush();
            if (refiner.Missing(asked, choice) is [_, ..] missing)
                Preview.WriteCost(Forecast.For(missing, terminal.Cancellation), terminal.Output);
            return ExitCode.Done;
        }

        if (refiner.TryFinish(asked))
        {
            Note(terminal, $"'{Files[0]}' already has this refinement. Nothing to do.");
            return ExitCode.Done;
        }

        if (refiner.JournalIsDamaged)
            terminal.Warn($"'{refiner.JournalPath}' is damaged. The points after the damage are computed again.");
        if (choice.Count > 0 && refiner.KeepOtherWork(asked, terminal.Cancellation) is > 0 and int kept)
        {
            Note(terminal, $"Kept the {kept} finished points of a refinement that was stopped.");
            choice = refiner.Choose(asked, threads, terminal.Cancellation);
        }

        if (choice.Count == 0)
        {
            Note(terminal, $"{choice.WhyNone} Nothing to do.");
            if (refiner.Unfinished is Refinement stopped)
                terminal.Warn($"a refinement of this file was stopped. Finish it with: {stopped.CommandFor(Files[0])}");
            return ExitCode.Done;
        }

        ResultColumns columns = refiner.Manifest.Columns;
        Printer printer = Printer.Create(format, metrics, columns, terminal.Output, Printer.MostPointsBesideFile);
        Refine(refiner, asked, choice, printer, terminal);
        return ExitCode.Done;
    }

    private (Refinement Asked, int? Threads) ReadOptions(Manifest stored)
    {
        ILookup<bool, KeyValuePair<string, string>> options = GivenSettings.ToLookup(option =>
            option.Key == RunSettings.Threads.Name
        );
        try
        {
            return (
                new(Refinement.Read(options[false], stored.TypedMetrics), Where, stored.Grids.Count),
                options[true].Select(option => (int?)RunSettings.Threads.Parse(option.Value)[0].Whole).FirstOrDefault()
            );
        }
        catch (ExperimentException problem) when (problem.IsAboutValue)
        {
            throw new ExperimentException("--" + problem.Message);
        }
    }

    private void Refine(Refiner refiner, Refinement asked, RefinementChoice choice, Printer printer, Terminal terminal)
    {
        using ProgressReport? bar = ShowProgress(
            terminal,
            notes: new(hasPrecision: asked.Given.Has(RunSettings.Precision))
        );
        long unconverged = refiner.Run(asked, choice, bar, Resuming, Show, terminal.Cancellation);
        terminal.HowToGoOn = null;
        string left = unconverged == 0 ? "" : $" Points with a row that is not_converged: {unconverged}.";
        Note(terminal, $"Refined {choice.Count} of the {choice.Points} points in '{Files[0]}'.{left}");

        void Resuming(int points) => Note(terminal, $"Resuming with {points} finished points.");

        void Show(IEnumerable<ResultRow[]> points)
        {
            bar?.Dispose();
            ResultReport report = new(printer, refiner.Manifest, strict: false, terminal);
            foreach (ResultRow[] point in points)
                report.Add(point);
            report.Finish();
        }
    }
}
