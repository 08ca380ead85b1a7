using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Storage.Files;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb(
    "decisions",
    HelpText = "Show who sends in each state under the optimal policy, or under the one that --policy names."
)]
internal sealed class DecisionsVerb : ExperimentVerb, IFormatOption, IFontOption
{
    public string? Format { get; set; }

    [Option(
        "where",
        MetaValue = "TEST",
        HelpText = "Keep the states that meet this, such as s.battery=2 or 'age<=20'. It may be repeated."
    )]
    public string? Where { get; set; }

    [Option(
        "plot",
        MetaValue = "FILE",
        HelpText = "Draw the decisions over two parts of the state, as .png, .svg or .pdf."
    )]
    public string? Plot { get; set; }

    [Option(
        'x',
        MetaValue = "PART",
        HelpText = "The picture's horizontal axis. Default: the part with the most values."
    )]
    public string? X { get; set; }

    [Option('y', MetaValue = "PART", HelpText = "Its vertical axis. Default: the part with the next most.")]
    public string? Y { get; set; }

    public string? Font { get; set; }

    public override IEnumerable<string> Examples =>
        [
            "examples/cookbook/finite-battery.toml --plot thresholds.png",
            "--battery-capacity 3 --minimize sensor.age+data.queue --where battery=1 --format csv",
        ];

    public override int Execute(Terminal terminal)
    {
        bool namesPolicy = GivenSettings.Any(option => option.Key == RunSettings.Policy.Name);
        Grid grid = ReadGrid(Mode.Solve, terminal, given =>
            Alone(namesPolicy ? given : given.With(RunSettings.Policy.Name, Decisions.OptimalPolicy))
        );
        OutputFormat format = Printer.ReadFormat(FromScenario("format", Format));
        if (Plot is not null)
            FigureFile.Check(Plot, "plot");
        else if ((X ?? Y ?? Font) is not null)
            throw new ExperimentException("--x, --y and --font are for the picture. Give --plot FILE too.");
        Figure.CheckFont(Font);

        Decisions decisions;
        using (ProgressReport? bar = ShowProgress(terminal))
            decisions = Decisions.Of(grid, bar, terminal.Cancellation);
        decisions = Where is null ? decisions : decisions.Where(Where);
        if (Plot is not null)
        {
            OutputFile.Write(
                Plot,
                new Figure
                {
                    X = X,
                    Y = Y,
                    Font = Font,
                }.Draw(decisions, Plot)
            );
            Note(terminal, $"Wrote '{Plot}'.");
        }

        if (Plot is null || Format is not null)
            Print(decisions, format, terminal);
        return ExitCode.Done;
    }

    /// <summary>The file may compare its policies with one that is not shown here.</summary>
    private static Scenario Alone(Scenario given) => given.Without(RunSettings.Against);

    private static void Print(Decisions decisions, OutputFormat format, Terminal terminal)
    {
        RecordWriter writer = RecordWriter.Create(format, decisions.Columns, terminal.Output);
        foreach (object?[] state in decisions.Rows.TakeWhile(_ => terminal.IsRead))
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            writer.Write(state);
        }

        writer.Finish();
    }
}
