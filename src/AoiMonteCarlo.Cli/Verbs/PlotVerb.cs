using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Plots;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("plot", HelpText = "Draw a figure with intervals from one or more result files.")]
internal sealed class PlotVerb : Verb, IWhereOption, IFontOption
{
    // One IEEE column.
    private const string DefaultInches = "3.5";

    // Narrower leaves little room beside the labels, and wider fits no page.
    private const double LeastInches = 2;
    private const double MostInches = 20;

    [Option(
        "out",
        MetaValue = "FILE",
        HelpText = "The figure, as .png, .svg or .pdf. Default: the first file's name, ending in .png."
    )]
    public string? Out { get; set; }

    [Option('x', MetaValue = "COLUMN", HelpText = "The horizontal axis. Default: the axis with the most values.")]
    public string? X { get; set; }

    [Option(
        'y',
        MetaValue = "METRICS",
        HelpText = "One metric, or several. Default: aoi, or weighted_aoi for a network."
    )]
    public string? Y { get; set; }

    [Option(
        "by",
        MetaValue = "COLUMNS",
        HelpText = "A curve for each combination of these. Default: whatever else varies."
    )]
    public string? By { get; set; }

    public string? Where { get; set; }

    [Option(
        "heat",
        MetaValue = "COLUMN",
        HelpText = "Draw a heat map, with this on the vertical axis and the metric as colour."
    )]
    public string? Heat { get; set; }

    [Option(
        "overlay",
        MetaValue = "KINDS",
        HelpText = "Any of theory, bounds and exact. A file from solve is overlaid without this."
    )]
    public string? Overlay { get; set; }

    [Option("log-x", HelpText = "A logarithmic horizontal axis.")]
    public bool LogX { get; set; }

    [Option("log-y", HelpText = "A logarithmic scale for the metric.")]
    public bool LogY { get; set; }

    [Option("bars", HelpText = "Intervals as bars, not bands.")]
    public bool Bars { get; set; }

    [Option(
        "transient",
        HelpText = "The rows are meant as averages over their own windows, so draw them all as sound."
    )]
    public bool Transient { get; set; }

    [Option("title", MetaValue = "TEXT", HelpText = "A line above the figure.")]
    public string? Title { get; set; }

    public string? Font { get; set; }

    [Option("width", MetaValue = "INCHES", HelpText = $"Default {DefaultInches}, one IEEE column.")]
    public string? Width { get; set; }

    public override string Usage => "FILE... [options]";

    public override (int Least, int Most) FileCount => (1, int.MaxValue);

    public override IEnumerable<string> Examples =>
        [
            "results.parquet --x lambda --y aoi --by policy --out figure.pdf",
            "results.parquet --where channel=weak --log-y --overlay bounds,exact",
            "grid.parquet --x lambda --heat delta --where policy=dpp-aoi",
        ];

    public override int Execute(Terminal terminal)
    {
        string path = Out ?? Path.ChangeExtension(Files[0], ".png");
        Figure figure = new()
        {
            X = X,
            Y = Y,
            By = By?.Split(','),
            Where = Where is null ? [] : [Where],
            Heat = Heat,
            LogX = LogX,
            LogY = LogY,
            Bars = Bars,
            Transient = Transient,
            Overlays = ReadOverlays(),
            Title = Title,
            Font = Font,
            Cancellation = terminal.Cancellation,
            Width = Parse("width", Width ?? DefaultInches, ValueKind.Real, min: LeastInches, max: MostInches)[0].Number,
        };
        FigureFile.Check(path, "out", [.. Files]);
        ResultSource[] results = [.. Files.Select(file => CheckedSource.Open(file, terminal))];
        FigureFile.Write(figure, results, path, terminal);
        Note(terminal, $"Wrote '{path}'.");
        return ExitCode.Done;
    }

    private Overlays ReadOverlays()
    {
        if (Overlay is null)
            return Overlays.None;
        ValueList kinds = Parse("overlay", Overlay, ValueKind.Word, Arity.List, words: ["theory", "bounds", "exact"]);
        return kinds.Aggregate(Overlays.None, (all, kind) => all | Enum.Parse<Overlays>(kind.Word!, ignoreCase: true));
    }
}
