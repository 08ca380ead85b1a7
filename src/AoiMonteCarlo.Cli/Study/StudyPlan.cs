using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Cli.Study;

internal sealed record StudyData(string Name, Experiment Experiment, Mode Mode = Mode.Run);

internal sealed record StudyFigure(string Name, string Caption, Figure Figure);

/// <summary>The paper's experiments and figures, and two of our own, in the terms that any user has.</summary>
internal sealed class StudyPlan(bool quick, string? font, Experiment defaults)
{
    public const string AoiByLambda = "figure-3",
        FromSlotZero = "figure-5",
        PeakByLambda = "figure-7",
        ByV = "figure-10";
    public const string PaperLength = "claim-run-length",
        ByQ2 = "claim-best-q2";

    private const string Shares = "share_idle,share_data,share_sensor,share_both";

    public static readonly string[] Choices = ["figure-4a", "figure-4b"],
        AoiByDelta = ["figure-6a", "figure-6b"];

    public IReadOnlyList<StudyData> Data { get; } = [.. Experiments(quick, defaults)];

    public IEnumerable<StudyFigure> Figures =>
        [
            new(
                AoiByLambda,
                "Average AoI against the data arrival rate, at δ = 0.6. Where drift-plus-penalty has two modes both are drawn: the upper from an empty start, and the lower, the long-run one, from a loaded start. The data go on to λ = 0.9.",
                new()
                {
                    X = "lambda",
                    Where = ["lambda<=0.8"],
                    LogY = true,
                    Font = font,
                }
            ),
            new(
                Choices[0],
                "The share of slots with each choice under dpp-aoi from an empty start, with weak multi-packet reception and δ = 0.6.",
                new() { Y = Shares, Font = font }
            ),
            new(
                Choices[1],
                "The same with strong reception. The zigzag is real: the policy acts on whole ages, and each threshold moves one slot at a time.",
                new() { Y = Shares, Font = font }
            ),
            new(
                FromSlotZero,
                "AoI under dpp-aoi averaged from slot 0, at λ = 0.75 and δ = 0.6 with strong reception. The paper does not list its values of V.",
                new()
                {
                    X = "slots",
                    LogX = true,
                    Transient = true,
                    Font = font,
                }
            ),
            new(AoiByDelta[0], "Average AoI against the energy arrival rate, with weak reception.", ByDelta("aoi")),
            new(AoiByDelta[1], "The same with strong reception.", ByDelta("aoi")),
            new(
                PeakByLambda,
                "Peak AoI against the data arrival rate, at δ = 0.6.",
                new()
                {
                    X = "lambda",
                    Y = "peak_aoi",
                    Where = ["lambda<=0.85"],
                    LogY = true,
                    Font = font,
                }
            ),
            new("figure-8a", "Peak AoI against the energy arrival rate, with weak reception.", ByDelta("peak_aoi")),
            new("figure-8b", "The same with strong reception.", ByDelta("peak_aoi")),
            new(
                "figure-9",
                "Ours: AoI against the least that any stable policy can reach, at λ = 0.3 with strong reception. dpp-energy saves scarce energy for when the age is high.",
                new()
                {
                    X = "delta",
                    LogY = true,
                    Overlays = Overlays.Bounds,
                    Font = font,
                }
            ),
            new(
                ByV,
                "Ours: the mean queue under dpp-aoi against the paper's bound as V varies, at λ = 0.75 and δ = 0.6.",
                new()
                {
                    X = "v",
                    Y = "queue",
                    LogX = true,
                    LogY = true,
                    Overlays = Overlays.Bounds,
                    Font = font,
                }
            ),
        ];

    private static IEnumerable<StudyData> Experiments(bool quick, Experiment defaults)
    {
        Experiment steady = quick
            ? defaults.With("replicas", 16).With("slots", "1e5").With("warmup", "5e5")
            : defaults.With("replicas", 32).With("slots", "1e5").With("precision", "0.4%");
        Experiment age = steady.With("policy", "pra,dpp-aoi").With("start", "empty,loaded"),
            peak = steady.With("policy", "pra,dpp-paoi");

        // Grids are fine where AoI drops, and coarse where random access is at its edge and slow to warm up.
        string lambdas = quick ? "0.05:0.05:0.9" : "0.02:0.02:0.3,0.31:0.01:0.56,0.58:0.02:0.66,0.7:0.025:0.8,0.85,0.9",
            deltas = quick ? "0.1:0.1:1" : "0.1:0.02:0.5,0.54,0.6,0.66,0.68,0.74,0.8,0.9,1";
        Experiment ByDelta(Experiment family, string channel) =>
            family.With("channel", channel).With("lambda", 0.3, 0.7).With("delta", deltas);
        Experiment fromEmpty = defaults.With("policy", "dpp-aoi").With("warmup", 0).With("estimator", "plain");

        yield return new(AoiByLambda, age.With("channel", "strong,weak").With("lambda", lambdas));
        yield return new(
            Choices[0],
            steady.With("policy", "dpp-aoi").With("channel", "weak").With("lambda", quick ? lambdas : "0.01:0.01:0.9")
        );
        yield return new(
            Choices[1],
            steady.With("policy", "dpp-aoi").With("channel", "strong").With("lambda", quick ? lambdas : "0.01:0.01:0.9")
        );
        yield return new(
            FromSlotZero,
            fromEmpty
                .With("lambda", 0.75)
                .With("v", 1, 20, 200, 1000)
                .With("slots", quick ? "log:10:11:1e6" : "log:10:41:1e6")
                .With("replicas", quick ? 32 : 256)
        );
        yield return new(AoiByDelta[0], ByDelta(age, "weak"));
        yield return new(AoiByDelta[1], ByDelta(age, "strong"));
        yield return new(
            PeakByLambda,
            peak.With("channel", "strong,weak").With("lambda", quick ? lambdas : "0.025:0.025:0.65,0.7:0.05:0.9")
        );
        yield return new("figure-8a", ByDelta(peak, "weak"));
        yield return new("figure-8b", ByDelta(peak, "strong"));
        yield return new(
            "figure-9",
            steady
                .With("policy", "dpp-aoi,dpp-energy")
                .With("lambda", 0.3)
                .With("delta", deltas)
                .With("start", "empty,loaded")
        );
        yield return new(
            ByV,
            (quick ? steady : steady.With("precision", "0.05%"))
                .With("policy", "dpp-aoi")
                .With("channel", "strong,weak")
                .With("lambda", 0.75)
                .With("v", "1,2,5,10,20,50,100,200,500,1000")
        );
        yield return new(
            PaperLength,
            fromEmpty
                .With("channel", "strong,weak")
                .With("lambda", 0.3, 0.5, 0.75, 0.9)
                .With("replicas", quick ? 16 : 64)
        );

        // The last value is the paper's optimum, the largest q2 that keeps this queue stable.
        double largest = Math.Round(new TwoNodeAnalysis(0.55, 1, 0.924, 0.515, 0.882, 0.3).OptimalQ2(), 4);
        yield return new(
            ByQ2,
            defaults
                .With("policy", "pra")
                .With("channel", "weak")
                .With("lambda", 0.55)
                .With("delta", 1)
                .With("q2", $"best-aoi,best-peak-aoi,{Numbers.Text(largest)}"),
            Mode.Solve
        );
    }

    private Figure ByDelta(string metric) =>
        new()
        {
            X = "delta",
            Y = metric,
            LogY = true,
            Font = font,
        };
}
