namespace AoiMonteCarlo.Language;

/// <summary>What is wrong at a place in a formula.</summary>
/// <param name="mends">The whole formula with this mistake put right, in each way that may be meant.</param>
internal sealed class FormulaException(Range span, string reason, params string[] mends) : Exception(reason)
{
    public Range Span => span;

    public string[] Mends => mends;

    /// <summary>A mistake that another text in its place puts right.</summary>
    public static FormulaException Replace(string formula, Range span, string reason, string replacement) =>
        new(span, reason, formula[..span.Start] + replacement + formula[span.End..]);
}
