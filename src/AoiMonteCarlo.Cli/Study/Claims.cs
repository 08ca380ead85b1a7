using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Cli.Study;

internal enum Outcome
{
    Holds,
    HoldsInPart,
    DoesNotHold,
}

/// <summary>A claim of the paper, what this run's numbers say of it, and those numbers.</summary>
internal sealed record Verdict(string Claim, Outcome Outcome, string Numbers)
{
    public string Word =>
        Outcome switch
        {
            Outcome.Holds => "holds",
            Outcome.HoldsInPart => "holds in part",
            _ => "does not hold",
        };
}

/// <summary>The checks of the paper's claims. Each tests the parts of its claim, and the verdict is whether all, some or none pass.</summary>
internal static class Claims
{
    private const string Pra = "pra",
        Dpp = "dpp-aoi",
        DppPeak = "dpp-paoi",
        Strong = "strong",
        Weak = "weak";

    private static readonly string[] Channels = [Weak, Strong];

    public static Verdict[] Judge(Evidence evidence) =>
        [
            Combine("DPP has lower AoI than PRA, more so at high λ and under weak MPR", DppBeatsPra(evidence)),
            Combine(
                "DPP's AoI drops suddenly at some λ, then rises",
                Channels.Select(channel => SuddenDrop(evidence, channel))
            ),
            Combine(
                "Under weak MPR the nodes never send together; under strong they do above some λ",
                SendingTogether(evidence)
            ),
            Combine("Idle slots vanish near λ = 0.4", Channels.Select(channel => IdleVanishes(evidence, channel))),
            Combine(
                "At λ = 0.7, AoI stops depending on δ above a threshold",
                Channels.SelectMany(
                    _ => (string[])[Pra, Dpp],
                    (channel, policy) => FlatInDelta(evidence, channel, policy)
                )
            ),
            Combine(
                "DPP's peak AoI is flat, then rises, and meets PRA's at high λ under strong MPR",
                PeakShape(evidence)
            ),
            Combine("The best policy for peak AoI is not the best for AoI", [DifferentOptima(evidence)]),
            Combine(
                "DPP's AoI and peak AoI are close at λ = 0.3 and far apart at 0.7",
                Channels.Select(channel => CloseThenApart(evidence, channel))
            ),
            Combine("A larger V converges more slowly", [SlowerWithV(evidence)]),
            Combine("The DPP queue stays within its bound", [QueueBound(evidence)]),
            Combine(
                "Under PRA, AoI = peak AoI = 1/(p̄2·m)",
                [Formula(evidence, "peak_aoi", "Peak AoI"), Formula(evidence, "aoi", "AoI")]
            ),
            Combine("The largest stable q2 is best", LargestQ2(evidence)),
            Combine("A larger V gives a lower AoI", LowerWithV(evidence)),
            Combine("10⁶ slots reach the steady state", Channels.SelectMany(channel => RunLength(evidence, channel))),
        ];

    private static Verdict Combine(string claim, IEnumerable<(bool Passes, string Numbers)> checks)
    {
        (bool Passes, string Numbers)[] parts = [.. checks];
        Outcome outcome =
            parts.All(part => part.Passes) ? Outcome.Holds
            : parts.Any(part => part.Passes) ? Outcome.HoldsInPart
            : Outcome.DoesNotHold;
        return new(
            claim,
            outcome,
            string.Join(' ', parts.Select(part => char.ToUpperInvariant(part.Numbers[0]) + part.Numbers[1..] + "."))
        );
    }

    private static string N(double value, int digits = 3) => Numbers.Rounded(value, digits);

    private static string Percent(double fraction) => N(100 * fraction, 2) + "%";

    private static IEnumerable<(bool, string)> DppBeatsPra(Evidence evidence)
    {
        double Excess(string channel, double lambda) =>
            evidence.ByLambda("aoi", Pra, channel).At(lambda).Over(evidence.ByLambda("aoi", Dpp, channel).At(lambda));
        bool[] worse =
        [
            .. Channels.SelectMany(channel =>
                evidence
                    .ByLambda("aoi", Dpp, channel)
                    .Select(dpp => dpp.IsAbove(evidence.ByLambda("aoi", Pra, channel).At(dpp.X)))
            ),
        ];
        yield return (
            !worse.Contains(true),
            $"DPP is significantly above PRA at {worse.Count(above => above)} of {worse.Length} points"
        );
        foreach (string channel in Channels)
            yield return (
                Excess(channel, 0.8) > Math.Max(Excess(channel, 0.3), 0),
                $"{channel}: PRA is {Percent(Excess(channel, 0.3))} higher at λ = 0.3 and {Percent(Excess(channel, 0.8))} at 0.8"
            );
        yield return (
            Excess(Weak, 0.8) > Math.Max(Excess(Strong, 0.8), 0),
            $"at 0.8 the excess is {(Excess(Weak, 0.8) > Excess(Strong, 0.8) ? "larger" : "no larger")} under weak MPR"
        );
    }

    private static (bool, string) SuddenDrop(Evidence evidence, string channel)
    {
        static (Reading Before, Reading After) Steepest(Reading[] curve) =>
            curve.Zip(curve.Skip(1)).MinBy(pair => pair.Second.Over(pair.First));
        static string Describe((Reading Before, Reading After) drop) =>
            $"{N(drop.Before.Mean)} to {N(drop.After.Mean)} between λ = {N(drop.Before.X)} and {N(drop.After.X)}";
        Reading[] empty = evidence.ByLambda("aoi", Dpp, channel);
        (Reading Before, Reading After) drop = Steepest(empty),
            longRun = Steepest(evidence.ByLambda("aoi", Dpp, channel, "loaded"));
        return (
            drop.After.Over(drop.Before) < -0.05 && empty[^1].IsAbove(drop.After),
            $"{channel}: from empty it goes from {Describe(drop)}, and is {N(empty[^1].Mean)} at {N(empty[^1].X)}"
                + (
                    longRun.Before.X == drop.Before.X
                        ? ""
                        : $"; that place is an effect of run length, as in the long run it goes from {Describe(longRun)}"
                )
        );
    }

    private static IEnumerable<(bool, string)> SendingTogether(Evidence evidence)
    {
        Reading[] weak = evidence.Share("share_both", Weak),
            strong = evidence.Share("share_both", Strong);
        yield return (
            weak.All(reading => reading.Mean == 0),
            $"weak: the largest share of slots with both is {N(weak.Max(reading => reading.Mean))}"
        );
        int first = Array.FindIndex(strong, reading => reading.Mean > 0.001);
        yield return (
            first > 0 && strong[first..].All(reading => reading.Mean > 0),
            first < 0 ? "strong: it never passes 0.1%" : $"strong: it passes 0.1% at λ = {N(strong[first].X)}"
        );
    }

    private static (bool, string) IdleVanishes(Evidence evidence, string channel)
    {
        Reading[] idle = evidence.Share("share_idle", channel);
        int from = Array.FindLastIndex(idle, reading => reading.Mean > 0.001) + 1;
        return from == idle.Length
            ? (false, $"{channel}: they never fall below 0.1%")
            : (Math.Abs(idle[from].X - 0.4) < 0.075, $"{channel}: they are below 0.1% from λ = {N(idle[from].X)}");
    }

    private static (bool, string) FlatInDelta(Evidence evidence, string channel, string policy)
    {
        Reading[] curve = evidence.Curve(
            StudyPlan.AoiByDelta[channel == Weak ? 0 : 1],
            "delta",
            "aoi",
            policy,
            channel,
            also: row => Equals(row["lambda"], 0.7)
        );
        int from = Array.FindLastIndex(curve, reading => Math.Abs(reading.Over(curve[^1])) > 0.015) + 1;
        return (
            from > 0 && curve[from].X <= 0.9,
            $"{channel}, {policy}: within 1.5% of {N(curve[^1].Mean)} from δ = {N(curve[from].X)}"
        );
    }

    private static IEnumerable<(bool, string)> PeakShape(Evidence evidence)
    {
        foreach (string channel in Channels)
        {
            Reading[] curve = evidence.ByLambda("peak_aoi", DppPeak, channel);
            Reading lastFlat = curve.TakeWhile(reading => Math.Abs(reading.Over(curve[0])) < 0.01).Last();
            yield return (
                lastFlat.X >= 0.25 && curve[^1].Over(curve[0]) > 0.5,
                $"{channel}: {N(curve[0].Mean)} up to λ = {N(lastFlat.X)}, and {N(curve[^1].Mean)} at {N(curve[^1].X)}"
            );
        }

        Reading dpp = evidence.ByLambda("peak_aoi", DppPeak, Strong).At(0.85),
            pra = evidence.ByLambda("peak_aoi", Pra, Strong).At(0.85);
        yield return (
            Math.Abs(pra.Over(dpp)) < 0.02,
            $"strong, λ = {N(dpp.X)}: DPP has {N(dpp.Mean)} and PRA {N(pra.Mean)}"
        );
    }

    private static (bool, string) DifferentOptima(Evidence evidence)
    {
        Reading forPeak = evidence.ByLambda("aoi", DppPeak, Weak).At(0.9),
            forAge = evidence.ByLambda("aoi", Dpp, Weak).At(0.9);
        return (
            forPeak.IsAbove(forAge),
            $"weak, λ = {N(forAge.X)}: AoI is {N(forPeak.Mean)} under dpp-paoi and {N(forAge.Mean)} under dpp-aoi"
        );
    }

    private static (bool, string) CloseThenApart(Evidence evidence, string channel)
    {
        Reading[] age = evidence.ByLambda("aoi", Dpp, channel),
            peak = evidence.ByLambda("peak_aoi", DppPeak, channel);
        return (
            Math.Abs(peak.At(0.3).Over(age.At(0.3))) < 0.05 && Math.Abs(peak.At(0.7).Over(age.At(0.7))) > 0.2,
            $"{channel}: {N(age.At(0.3).Mean)} and {N(peak.At(0.3).Mean)} at λ = 0.3; {N(age.At(0.7).Mean)} and {N(peak.At(0.7).Mean)} at 0.7"
        );
    }

    private static (bool, string) SlowerWithV(Evidence evidence)
    {
        Reading[] steady = evidence.Curve(StudyPlan.ByV, "v", "aoi", Dpp, Strong);
        (double V, double Slots)[] settled =
        [
            .. evidence[StudyPlan.FromSlotZero]
                .Select(row => (double)row["v"]!)
                .Distinct()
                .Order()
                .Select(v =>
                {
                    Reading[] path = evidence.Curve(StudyPlan.FromSlotZero, "slots", "aoi", Dpp, Strong, also: row =>
                        Equals(row["v"], v)
                    );
                    int from = Array.FindLastIndex(path, reading => Math.Abs(reading.Over(steady.At(v))) > 0.03) + 1;
                    return (v, from < path.Length ? path[from].X : double.PositiveInfinity);
                }),
        ];
        return (
            settled.Zip(settled.Skip(1)).All(pair => pair.Second.Slots >= pair.First.Slots)
                && settled[^1].Slots > settled[0].Slots,
            "slots until the running average stays within 3% of its long-run value: "
                + string.Join(
                    ", ",
                    settled.Select(entry =>
                        $"{(double.IsFinite(entry.Slots) ? N(entry.Slots, 2) : "more than were run")} at V = {N(entry.V)}"
                    )
                )
        );
    }

    private static (bool, string) QueueBound(Evidence evidence)
    {
        ResultRow[] bounded =
        [
            .. evidence.All.Where(row =>
                row
                    is {
                        Metric: "queue",
                        Status: Status.Ok or Status.Metastable,
                        UpperBound: not null,
                        CiLow: not null
                    }
            ),
        ];
        ResultRow tightest = bounded.MaxBy(row => row.Mean / row.UpperBound)!;
        int broken = bounded.Count(row => row.CiLow > row.UpperBound);
        return (
            broken == 0,
            $"the bound is broken at {broken} of {bounded.Length} points; it is tightest at {tightest.Channel}, λ = {N((double)tightest["lambda"]!)}: {N(tightest.Mean!.Value, 4)} against {N(tightest.UpperBound!.Value, 4)}"
        );
    }

    /// <summary>Among so many points some will be off by a few standard errors, so only five count as a disagreement.</summary>
    private static (bool, string) Formula(Evidence evidence, string metric, string name)
    {
        ResultRow[] rows =
        [
            .. evidence[StudyPlan.AoiByLambda]
                .Where(row => row is { Policy: Pra, Status: Status.Ok, Theory: not null } && row.Metric == metric),
        ];
        ResultRow[] off = Array.FindAll(rows, row => Math.Abs(row.Mean!.Value - row.Theory!.Value) > 5 * row.StdError);
        ResultRow? worst = off.MaxBy(row => Math.Abs(row.Mean!.Value / row.Theory!.Value - 1));
        return (
            worst is null,
            $"{name} differs from the formula at {off.Length} of {rows.Length} points"
                + (
                    worst is null
                        ? ""
                        : $", most at {worst.Channel}, λ = {N((double)worst["lambda"]!)}: {N(worst.Mean!.Value, 4)} against {N(worst.Theory!.Value, 4)}"
                )
        );
    }

    private static IEnumerable<(bool, string)> LargestQ2(Evidence evidence) =>
        evidence[StudyPlan.ByQ2]
            .Where(row => row.Metric is "aoi" or "peak_aoi")
            .GroupBy(row => row.Metric, (_, rows) => LargestQ2([.. rows]));

    private static (bool, string) LargestQ2(ResultRow[] rows)
    {
        ResultRow best = rows.MinBy(row => row.Mean)!,
            largest = rows.MaxBy(row => (double)row["q2"]!)!;
        return (
            best.Mean >= largest.Mean * (1 - 1e-6),
            $"weak, λ = 0.55, δ = 1: the exact {(best.Metric == "aoi" ? "AoI" : "peak AoI")} is {N(largest.Mean!.Value, 5)} at the largest stable q2, {N((double)largest["q2"]!, 4)}, and the least is {N(best.Mean!.Value, 5)} at {N((double)best["q2"]!)}"
        );
    }

    private static IEnumerable<(bool, string)> LowerWithV(Evidence evidence)
    {
        Reading[] curve = evidence.Curve(StudyPlan.ByV, "v", "aoi", Dpp, Strong);
        Reading least = curve.MinBy(reading => reading.Mean);
        yield return (
            curve[0].IsAbove(least),
            $"strong, λ = 0.75: AoI is {N(curve[0].Mean, 4)} at V = {N(curve[0].X)} and least, {N(least.Mean, 4)}, at V = {N(least.X)}"
        );
        yield return (
            !curve.Any(reading => reading.X > least.X && reading.IsAbove(least)) && least.X > curve[0].X,
            $"it is {N(curve.At(200).Mean, 4)} at V = 200 and {N(curve[^1].Mean, 4)} at {N(curve[^1].X)}"
        );
    }

    private static IEnumerable<(bool, string)> RunLength(Evidence evidence, string channel) =>
        evidence
            .Curve(StudyPlan.PaperLength, "lambda", "aoi", Dpp, channel)
            .Select(finite =>
            {
                Reading longRun = evidence.ByLambda("aoi", Dpp, channel, "loaded").At(finite.X);
                return (
                    Math.Abs(finite.Over(longRun)) < 0.01,
                    $"{channel}, λ = {N(finite.X)}: {N(finite.Mean, 4)} from empty, {N(longRun.Mean, 4)} in the long run"
                );
            });
}
