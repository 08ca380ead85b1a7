using AoiMonteCarlo.Plots;

namespace AoiMonteCarlo.Cli.Study;

internal sealed record StudyFigure(string Name, string Caption, Figure Figure);

/// <summary>What the study draws, with the captions of the report.</summary>
internal sealed class StudyFigures(string? font)
{
    public StudyFigure[] All() =>
        [
            new(
                StudyPlan.AoiByLambda,
                "Average AoI against the data arrival rate, at δ = 0.6. "
                    + "Where drift-plus-penalty has two modes both are drawn: the upper from an empty start, "
                    + "and the lower, the long-run one, from a loaded start. The data go on to λ = 0.9.",
                OnLogScale("lambda", where: "lambda<=0.8")
            ),
            new(
                StudyPlan.WeakChoices,
                "The share of slots with each choice under dpp-aoi from an empty start, "
                    + "with weak multi-packet reception and δ = 0.6.",
                Choices()
            ),
            new(
                StudyPlan.StrongChoices,
                "The same with strong reception. The zigzag is real: "
                    + "the policy acts on whole ages, and each threshold moves one slot at a time.",
                Choices()
            ),
            new(
                StudyPlan.FromSlotZero,
                "AoI under dpp-aoi averaged from slot 0, at λ = 0.75 and δ = 0.6 with strong reception. "
                    + "The paper does not list its values of V.",
                FromSlotZero()
            ),
            new(
                StudyPlan.WeakAoiByDelta,
                "Average AoI against the energy arrival rate, with weak reception.",
                OnLogScale("delta", "aoi")
            ),
            new(StudyPlan.StrongAoiByDelta, "The same with strong reception.", OnLogScale("delta", "aoi")),
            new(
                StudyPlan.PeakByLambda,
                "Peak AoI against the data arrival rate, at δ = 0.6.",
                OnLogScale("lambda", "peak_aoi", where: "lambda<=0.85")
            ),
            new(
                StudyPlan.WeakPeakByDelta,
                "Peak AoI against the energy arrival rate, with weak reception.",
                OnLogScale("delta", "peak_aoi")
            ),
            new(StudyPlan.StrongPeakByDelta, "The same with strong reception.", OnLogScale("delta", "peak_aoi")),
            new(
                StudyPlan.AgainstBound,
                "Ours: AoI against the least that any stable policy can reach, at λ = 0.3 with strong reception. "
                    + "dpp-energy saves scarce energy for when the age is high.",
                OnLogScale("delta", overlays: Overlays.Bounds)
            ),
            new(
                StudyPlan.ByV,
                "Ours: the mean queue under dpp-aoi against the paper's bound as V varies, at λ = 0.75 and δ = 0.6.",
                OnLogScale("v", "queue", Overlays.Bounds, logX: true)
            ),
        ];

    private Figure Choices() => new() { Y = "share_idle,share_data,share_sensor,share_both", Font = font };

    private Figure OnLogScale(
        string x,
        string? metric = null,
        Overlays overlays = Overlays.None,
        bool logX = false,
        params string[] where
    ) =>
        new()
        {
            X = x,
            Y = metric,
            Where = where,
            LogX = logX,
            LogY = true,
            Overlays = overlays,
            Font = font,
        };

    private Figure FromSlotZero() =>
        new()
        {
            X = "slots",
            LogX = true,
            Transient = true,
            Font = font,
        };
}
