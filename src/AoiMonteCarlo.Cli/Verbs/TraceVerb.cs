using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("trace", HelpText = "Follow one replica of one point, a row per slot.")]
internal sealed class TraceVerb : ExperimentVerb, IFormatOption
{
    /// <summary>For work that takes one policy, where none is named.</summary>
    public const string UsualPolicy = "dpp-aoi";

    // Few enough to read line by line.
    private const string DefaultSlots = "100";

    [Option(
        "replica",
        MetaValue = "N",
        HelpText = "The replica, from 1. Default 1. "
            + "Here --policy defaults to the file's own or dpp-aoi, --slots to 100 and --warmup to 0."
    )]
    public string? Replica { get; set; }

    public string? Format { get; set; }

    public override IEnumerable<string> Examples =>
        ["--policy dpp-aoi --slots 30 --replica 1", "--policy pra --warmup 1e4 --slots 1000 --format csv"];

    public override int Execute(Terminal terminal)
    {
        Grid grid = ReadGrid(Mode.Run, terminal, WithDefaults, isTraced: true);
        long replica = Parse("replica", Replica ?? "1", ValueKind.Whole, min: 1, max: Limits.Replicas)[0].Whole;
        OutputFormat format = Printer.ReadFormat(FromScenario("format", Format));
        using CancellationTokenSource whileRead = terminal.WhileRead();
        Tracer tracer = new(grid, whileRead.Token);
        RecordWriter writer = RecordWriter.Create(format, tracer.Columns, terminal.Output);
        foreach (object?[] slot in tracer.Follow(replica))
            writer.Write(slot);
        writer.Finish();
        if (tracer.Warning is string warning)
            terminal.Warn(warning);

        return ExitCode.Done;
    }

    /// <summary>The file may compare its policies with one that is not followed here.</summary>
    private static Scenario WithDefaults(Scenario given) =>
        (given.OwnDeclarations.Any() ? given : given.WithDefault("policy", UsualPolicy))
            .Without(RunSettings.Against)
            .WithDefault("slots", DefaultSlots)
            .WithDefault("warmup", "0");
}
