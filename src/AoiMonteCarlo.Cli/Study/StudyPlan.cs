namespace AoiMonteCarlo.Cli.Study;

/// <summary>The paper's experiments and figures, and two of our own, in the terms that any user has.</summary>
internal sealed class StudyPlan(bool quick, string? font, Experiment defaults)
{
    // A figure and its data have the same name.
    public const string AoiByLambda = "figure-3";
    public const string WeakChoices = "figure-4a";
    public const string StrongChoices = "figure-4b";
    public const string FromSlotZero = "figure-5";
    public const string WeakAoiByDelta = "figure-6a";
    public const string StrongAoiByDelta = "figure-6b";
    public const string PeakByLambda = "figure-7";
    public const string WeakPeakByDelta = "figure-8a";
    public const string StrongPeakByDelta = "figure-8b";
    public const string AgainstBound = "figure-9";
    public const string ByV = "figure-10";

    // These data serve a claim, and have no figure.
    public const string PaperLength = "claim-run-length";
    public const string ByQ2 = "claim-best-q2";

    public IReadOnlyList<StudyData> Data { get; } = new StudyExperiments(quick, defaults).All();

    public IEnumerable<StudyFigure> Figures => new StudyFigures(font).All();
}
