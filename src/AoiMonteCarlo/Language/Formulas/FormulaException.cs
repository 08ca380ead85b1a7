namespace AoiMonteCarlo.Language;

/// <summary>What is wrong at a place in a formula.</summary>
/// <param name="span">The place.</param>
/// <param name="reason">A sentence or two.</param>
/// <param name="mended">The whole formula with this mistake put right, where that is clear.</param>
internal sealed class FormulaException(Range span, string reason, string? mended = null) : Exception(reason)
{
    public Range Span => span;

    public string? Mended => mended;

    /// <summary>A mistake that another text in its place puts right.</summary>
    public static FormulaException Replace(string formula, Range span, string reason, string replacement) =>
        new(span, reason, formula[..span.Start] + replacement + formula[span.End..]);
}
