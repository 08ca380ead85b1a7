using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Measures;

/// <summary>A cause for which a row is not ok.</summary>
/// <param name="Word">
/// What the column <c>reason</c> says. It never changes, and docs/warnings.md has its section.
/// </param>
/// <param name="Status">What such a row usually is.</param>
/// <param name="Explain">The warning: what was found, and what to do.</param>
internal sealed record Reason(string Word, Status Status, Func<Diagnosis, string> Explain)
{
    /// <summary>The end of each of its warnings.</summary>
    public string Ending => $" Reason: {Word}";
}

/// <summary>
/// A reason as it was found at one row. It becomes text only when shown, since a sweep can have millions.
/// </summary>
/// <param name="Value">The figure that failed.</param>
/// <param name="Limit">What that was compared with.</param>
/// <param name="Subject">What it is about, such as a variable. Each subject gets warnings of its own.</param>
internal sealed record Diagnosis(Reason Reason, double Value = 0, double Limit = 0, string? Subject = null)
{
    /// <summary>A figure that failed a check is itself an estimate, so it is shown with few digits.</summary>
    public const int RoughDigits = 2;

    public Status Status { get; init; } = Reason.Status;

    /// <summary>Words that may differ between the points that have one subject.</summary>
    public string? Detail { get; init; }

    public string RoughValue => Numbers.Rounded(Value, RoughDigits);

    public string RoughLimit => Numbers.Rounded(Limit, RoughDigits);

    public string Explanation => Reason.Explain(this);
}
