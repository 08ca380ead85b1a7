namespace AoiMonteCarlo.Plots.Charts;

/// <summary>What the user asked of a figure. The public figure says what each choice means.</summary>
internal sealed record FigureChoices(
    string? X,
    string? Y,
    IReadOnlyList<string>? By,
    IReadOnlyList<string> Where,
    string? Heat,
    bool LogX,
    bool LogY,
    bool Bars,
    bool Transient,
    Overlays Overlays,
    string? Title,
    string? Font,
    double Width,
    CancellationToken Cancellation
);

/// <summary>
/// A row as a place in a figure. X is NaN where the row does not depend on it, and Y where it has no value.
/// X is infinite for an unlimited store or mains power.
/// </summary>
internal readonly record struct Mark(double X, double Y, double Low, double High, Status Status);

/// <summary>Marks that may be joined, in order of X.</summary>
internal sealed record Branch(Mark[] Marks);

internal sealed record Curve(string Label, Branch[] Branches, CurveStyle Style = default);

/// <summary>A line of theory, of a bound or of exact values, and the curve that it belongs to.</summary>
internal sealed record Guide(Overlays Kind, string Label, Mark[] Marks, int? Curve = null);

/// <summary>A heat map's cell. Its mark's Y is the metric.</summary>
internal readonly record struct Cell(Mark Mark, double Row);

/// <summary>A figure with every choice made, and nothing yet drawn.</summary>
internal sealed record Chart(FigureChoices Figure, string XLabel, string YLabel)
{
    public Curve[] Curves { get; init; } = [];

    public Guide[] Guides { get; init; } = [];

    public Cell[] Cells { get; init; } = [];

    /// <summary>The label of a heat map's vertical axis.</summary>
    public string? RowLabel { get; init; }

    /// <summary>Where cells show decisions, the name of each that a mark's Y stands for.</summary>
    public string[]? Choices { get; init; }

    /// <summary>The names at X = 0, 1, 2 and so on, where the horizontal axis is not a number.</summary>
    public string[]? Categories { get; init; }

    /// <summary>What an infinite X is called, and an infinite row of a heat map.</summary>
    public (string X, string Row) Limits { get; init; } = ("∞", "∞");

    public bool IsPartial { get; init; }

    public List<string> Notes { get; init; } = [];
}
