using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Cli.Verbs;
using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Cli;

/// <summary>
/// Most of a short run goes to loading and compiling code, on one core. While that core reads the command line, others
/// run tiny points and throw them away, so the code is ready when it is needed.
/// </summary>
internal static class JitWarmup
{
    // The first gets ahead by skipping the pilot, which the second has. The third has the other usual policies.
    private static readonly (string Name, string Values)[][] Runs =
    [
        [("warmup", "0")],
        [("precision", "10%"), ("replicas", "auto")],
        [("policy", "pra,dpp-paoi"), ("warmup", "256")],
    ];

    public static void BeginFor(string[] args)
    {
        if (args is not ["run", ..])
            return;

        // No result depends on them, so nothing waits for them and a failure goes unseen.
        foreach ((string, string)[] settings in Runs.Take(Environment.ProcessorCount - 1))
            Task.Run(() => RunAndPrint(settings));
    }

    private static void RunAndPrint((string Name, string Values)[] settings)
    {
        Experiment tiny = new Experiment()
            .With("policy", TraceVerb.UsualPolicy)
            .With("lambda", "0.1")
            .With("slots", "512")
            .With("threads", "1");
        ResultTable rows = settings.Aggregate(tiny, (sofar, setting) => sofar.With(setting.Name, setting.Values)).Run();

        Terminal nowhere = new(TextWriter.Null, TextWriter.Null, ShowsProgress: false, CancellationToken.None);
        Printer printer = Printer.Create(OutputFormat.Table, chosen: null, rows.Columns, nowhere.Output);
        ResultReport report = new(printer, rows.Manifest, strict: false, nowhere);
        foreach (ResultRow[] point in ResultSource.ByPoint(rows))
            report.Add(point);
        report.Finish();
    }
}
