using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;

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

internal sealed record StudyData(string Name, Experiment Experiment, Mode Mode = Mode.Run);

/// <summary>What the study runs. The quick version has coarser grids and fewer replicas.</summary>
internal sealed class StudyExperiments(bool quick, Experiment defaults)
{
    // The quick version runs just this long, and the full one goes on from there until it is precise enough.
    private const string SteadySlots = "1e5";

    // A fixed warm-up bounds the quick version's time at the points that are slow to settle.
    private const string QuickWarmup = "5e5";

    // Tighter than the tolerances of the claims' checks.
    private const string Precision = "0.4%";

    // AoI changes little from one large V to the next, and the check must see which way.
    private const string PrecisionByV = "0.05%";

    // As many as the report quotes.
    private const int Q2Decimals = 4;

    private const string QuickLambdas = "0.05:0.05:0.9";

    // A steady-state run can gain precision from more slots, so it needs few replicas.
    private int SteadyReplicas => quick ? 16 : 32;

    // A run of fixed length can gain it only from more replicas, and the shortest runs need the most.
    private int PaperLengthReplicas => quick ? 16 : 64;
    private int FromSlotZeroReplicas => quick ? 32 : 256;

    // Grids are fine where AoI drops, and coarse where random access is at its edge and slow to warm up.
    private string AoiLambdas =>
        quick ? QuickLambdas : "0.02:0.02:0.3,0.31:0.01:0.56,0.58:0.02:0.66,0.7:0.025:0.8,0.85,0.9";
    private string PeakLambdas => quick ? QuickLambdas : "0.025:0.025:0.65,0.7:0.05:0.9";
    private string ChoiceLambdas => quick ? QuickLambdas : "0.01:0.01:0.9";
    private string Deltas => quick ? "0.1:0.1:1" : "0.1:0.02:0.5,0.54,0.6,0.66,0.68,0.74,0.8,0.9,1";
    private string RunLengths => quick ? "log:10:11:1e6" : "log:10:41:1e6";

    public StudyData[] All()
    {
        Experiment age = Steady().With("policy", "pra,dpp-aoi").With("start", "empty,loaded");
        Experiment peak = Steady().With("policy", "pra,dpp-paoi");
        return
        [
            new(StudyPlan.AoiByLambda, ByLambda(age, AoiLambdas)),
            new(StudyPlan.WeakChoices, Choices("weak")),
            new(StudyPlan.StrongChoices, Choices("strong")),
            new(StudyPlan.FromSlotZero, FromSlotZero()),
            new(StudyPlan.WeakAoiByDelta, ByDelta(age, "weak")),
            new(StudyPlan.StrongAoiByDelta, ByDelta(age, "strong")),
            new(StudyPlan.PeakByLambda, ByLambda(peak, PeakLambdas)),
            new(StudyPlan.WeakPeakByDelta, ByDelta(peak, "weak")),
            new(StudyPlan.StrongPeakByDelta, ByDelta(peak, "strong")),
            new(StudyPlan.AgainstBound, AgainstBound()),
            new(StudyPlan.ByV, ByV()),
            new(StudyPlan.PaperLength, PaperLength()),
            new(StudyPlan.ByQ2, ByQ2(), Mode.Solve),
        ];
    }

    private static Experiment ByLambda(Experiment family, string lambdas) =>
        family.With("channel", "strong,weak").With("lambda", lambdas);

    private Experiment ByDelta(Experiment family, string channel) =>
        family.With("channel", channel).With("lambda", 0.3, 0.7).With("delta", Deltas);

    private Experiment Steady()
    {
        Experiment sized = defaults.With("replicas", SteadyReplicas).With("slots", SteadySlots);
        return quick ? sized.With("warmup", QuickWarmup) : sized.With("precision", Precision);
    }

    private Experiment FromEmpty() => defaults.With("policy", "dpp-aoi").With("warmup", 0).With("estimator", "plain");

    private Experiment Choices(string channel) =>
        Steady().With("policy", "dpp-aoi").With("channel", channel).With("lambda", ChoiceLambdas);

    private Experiment FromSlotZero() =>
        FromEmpty()
            .With("lambda", 0.75)
            .With("v", 1, 20, 200, 1000)
            .With("slots", RunLengths)
            .With("replicas", FromSlotZeroReplicas);

    private Experiment AgainstBound() =>
        Steady()
            .With("policy", "dpp-aoi,dpp-energy")
            .With("lambda", 0.3)
            .With("delta", Deltas)
            .With("start", "empty,loaded");

    private Experiment ByV()
    {
        Experiment precise = quick ? Steady() : Steady().With("precision", PrecisionByV);
        return precise
            .With("policy", "dpp-aoi")
            .With("channel", "strong,weak")
            .With("lambda", 0.75)
            .With("v", "1,2,5,10,20,50,100,200,500,1000");
    }

    private Experiment PaperLength() =>
        FromEmpty()
            .With("channel", "strong,weak")
            .With("lambda", 0.3, 0.5, 0.75, 0.9)
            .With("replicas", PaperLengthReplicas);

    private Experiment ByQ2()
    {
        const double lambda = 0.55;
        const double delta = 1;
        TwoNodeAnalysis weak = new(lambda, delta, p1Alone: 0.924, p1Together: 0.515, p2Alone: 0.882, p2Together: 0.3);
        // The paper's optimum is the largest q2 that keeps this queue stable.
        double largest = Math.Round(weak.OptimalQ2(), Q2Decimals);
        return defaults
            .With("policy", "pra")
            .With("channel", "weak")
            .With("lambda", lambda)
            .With("delta", delta)
            .With("q2", $"best-aoi,best-peak-aoi,{Numbers.Text(largest)}");
    }
}
