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
