using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Scheduling;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Values;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("trace", HelpText = "Follow one replica of one two-node point, a row per slot.")]
internal sealed class TraceVerb : ExperimentVerb
{
    private static readonly string[] Header =
    [
        "slot",
        "queue",
        "battery",
        "age",
        "virtual_queue",
        "u1",
        "u2",
        "b1",
        "b2",
        "a1",
        "a2",
    ];

    [Option(
        "replica",
        MetaValue = "N",
        HelpText = "The replica, from 1. Default 1. Here --policy defaults to dpp-aoi, --slots to 100 and --warmup to 0."
    )]
    public string? Replica { get; set; }

    [Option("format", MetaValue = "KIND", HelpText = Printer.FormatHelp)]
    public string? Format { get; set; }

    public override IEnumerable<string> Examples =>
        ["--policy dpp-aoi --slots 30 --replica 1", "--policy pra --warmup 1e4 --slots 1000 --format csv"];

    public override int Execute(Terminal terminal)
    {
        (Setting Setting, string Value)[] defaults =
        [
            (RunSettings.Policy, "dpp-aoi"),
            (RunSettings.Slots, "100"),
            (RunSettings.Warmup, "0"),
        ];
        Grid grid = ReadGrid(Mode.Run, terminal, given =>
            defaults.Aggregate(given, (sofar, entry) =>
                sofar.Given.Has(entry.Setting) ? sofar : sofar.With(entry.Setting.Name, entry.Value)
            )
        );
        long replica = Parse("replica", Replica ?? "1", ValueKind.Whole, min: 1, max: Limits.Replicas)[0].Whole;
        OutputFormat format = Printer.ReadFormat(FromScenario("format", Format));
        if (grid.Count > 1)
            throw new ExperimentException(
                $"trace follows one point, and these options make {grid.Count}. Give each axis one value."
            );
        if (grid[0] is not TwoNodePoint point)
            throw new ExperimentException("trace is for the two-node model, not for a network.");

        using CancellationTokenSource whileRead = terminal.WhileRead();
        // The automatic warm-up is whatever run would choose, so the trace shows the very slots that run measures.
        long warmup = grid.Rules.Warmup ?? Tracer.AutomaticWarmup(point, grid.Rules, whileRead.Token);
        RecordWriter writer = RecordWriter.Create(format, Header, terminal.Output);
        foreach (TraceRow row in Tracer.Trace(point, replica, warmup, whileRead.Token))
            writer.Write([
                row.Slot,
                (long)row.Queue,
                (long)row.Battery,
                (long)row.Age,
                row.VirtualQueue,
                row.U1,
                row.U2,
                row.B1,
                row.B2,
                row.A1,
                row.A2,
            ]);
        writer.Finish();
        return ExitCode.Done;
    }
}
