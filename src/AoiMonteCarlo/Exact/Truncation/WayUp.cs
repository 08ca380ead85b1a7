namespace AoiMonteCarlo.Exact;

/// <summary>A state on a part's way up.</summary>
/// <param name="Mass">That of the way so far.</param>
/// <param name="Terms">By tally, what the state adds.</param>
internal sealed record WayStep(double Level, double Mass, double[] Terms)
{
    public double ChanceOfFall { get; set; }
}

/// <summary>The trends of a part's way up, which tell what lies past its end.</summary>
internal sealed class WayUp(List<WayStep> steps)
{
    // A chance of coming down that keeps less than this share of itself along a way may fade away altogether.
    private const double Fading = 0.99;

    private readonly int _quarter = steps.Count / 4;

    public WayStep Halfway => steps[steps.Count / 2];

    public bool Fades =>
        LastQuarter.Sum(step => step.ChanceOfFall) < Fading * steps[.._quarter].Sum(step => step.ChanceOfFall);

    private List<WayStep> LastQuarter => steps[^_quarter..];

    /// <summary>The mean of a geometric time in which mass falls as it did from halfway to the end.</summary>
    public double MeanStay(double massAtEnd) => (steps.Count - steps.Count / 2) / Math.Log(Halfway.Mass / massAtEnd);

    public bool TermsRise(int tally) =>
        steps[^(2 * _quarter)..^_quarter].Sum(step => step.Terms[tally]) is > 0 and double before
        && LastQuarter.Sum(step => step.Terms[tally]) > before;
}
