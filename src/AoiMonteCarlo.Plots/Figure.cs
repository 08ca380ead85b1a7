using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots.Charts;
using AoiMonteCarlo.Plots.Lettering;
using AoiMonteCarlo.Plots.Painting;

namespace AoiMonteCarlo.Plots;

/// <summary>A figure to be drawn from result tables. What is left unset is chosen from the axes that vary.</summary>
public sealed class Figure
{
    // The width of a column in an IEEE journal, in inches.
    private const double OneColumn = 3.5;

    /// <summary>The column on the horizontal axis.</summary>
    public string? X { get; init; }

    /// <summary>
    /// The metric, or several with commas between them. The default is <c>weighted_aoi</c> or <c>aoi</c>.
    /// </summary>
    public string? Y { get; init; }

    /// <summary>The columns whose combinations each get a curve.</summary>
    public IReadOnlyList<string>? By { get; init; }

    /// <summary>Conditions that rows must meet, such as <c>channel=weak</c> or <c>lambda&lt;=0.8</c>.</summary>
    public IReadOnlyList<string> Where { get; init; } = [];

    /// <summary>A second column, for the vertical axis of a heat map whose colour is the metric.</summary>
    public string? Heat { get; init; }

    /// <summary>Whether the horizontal axis is logarithmic.</summary>
    public bool LogX { get; init; }

    /// <summary>Whether the metric's scale is logarithmic.</summary>
    public bool LogY { get; init; }

    /// <summary>Whether intervals are bars rather than bands.</summary>
    public bool Bars { get; init; }

    /// <summary>
    /// Whether each row is meant as its own window's average, so that <c>not_converged</c> is no fault.
    /// </summary>
    public bool Transient { get; init; }

    /// <summary>What to show beside the estimates.</summary>
    public Overlays Overlays { get; init; }

    /// <summary>A line of text above the figure.</summary>
    public string? Title { get; init; }

    /// <summary>A font's family name or file. The default is Liberation Sans, which comes with the library.</summary>
    public string? Font { get; init; }

    /// <summary>The width in inches. The default is one IEEE column.</summary>
    public double Width { get; init; } = OneColumn;

    /// <summary>Stops the solving of exact values.</summary>
    internal CancellationToken Cancellation { get; init; }

    internal FigureChoices Choices =>
        new(X, Y, By, Where, Heat, LogX, LogY, Bars, Transient, Overlays, Title, Font, Width, Cancellation);

    /// <summary>Draws the figure as PNG, SVG or PDF, by the path's extension.</summary>
    /// <returns>Notes on rows that could not be drawn.</returns>
    /// <exception cref="ExperimentException">
    /// The figure would mix points in a curve, has no data, or has a letter that no font has.
    /// </exception>
    public IReadOnlyList<string> Save(string path, params ResultTable[] tables) =>
        Draw([.. tables.Select(ResultSource.Of)], [path], File.WriteAllBytes);

    /// <exception cref="ExperimentException">No format has this extension.</exception>
    internal static void CheckExtension(string path) => Page.FormatOf(path);

    /// <exception cref="ExperimentException">There is no such font.</exception>
    internal static void CheckFont(string? font) => FontFinder.Find(font);

    /// <summary>Hands each path and its bytes to <paramref name="write"/>, and returns the notes.</summary>
    internal IReadOnlyList<string> Draw(
        IReadOnlyList<ResultSource> sources,
        string[] paths,
        Action<string, byte[]> write
    )
    {
        Chart chart = ChartOf(sources);
        foreach (string path in paths)
            write(path, Page.Render(chart, Page.FormatOf(path)));
        return chart.Notes;
    }

    /// <summary>
    /// The bytes of a picture of decisions, with <see cref="X"/> and <see cref="Y"/> as parts of the state.
    /// </summary>
    internal byte[] Draw(Decisions decisions, string path) =>
        Page.Render(DecisionChart.Build(Choices, decisions), Page.FormatOf(path));

    internal Chart ChartOf(IReadOnlyList<ResultSource> sources) => ChartBuilder.Build(Choices, sources);
}
