using static AoiMonteCarlo.Cli.Study.Terms;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The checks of how average AoI depends on the policy, the arrival rates and the run's length.</summary>
internal static class AgeChecks
{
    // A light load and a heavy one, both within the figure of AoI against λ.
    private const double LowLambda = 0.3;
    private const double HighLambda = 0.8;

    // A fall between neighbouring points must be well beyond their noise to count as sudden.
    private const double LeastSuddenFall = 0.05;

    // The arrival rate at which the paper says that δ stops mattering.
    private const double FlatLambda = 0.7;

    // Readings on a flat stretch still differ by their noise.
    private const double FlatTolerance = 0.015;

    // Every curve agrees with itself at δ = 1, so a flat stretch must start before that.
    private const double LatestFlatDelta = 0.9;

    // A smaller difference from the long run would hardly show in a figure.
    private const double SteadyTolerance = 0.01;

    public static IEnumerable<ClaimPart> DppBeatsPra(Evidence evidence)
    {
        yield return DppIsNeverWorse(evidence);
        foreach (string channel in Channels)
        {
            double atLow = PraExcess(evidence, channel, LowLambda);
            double atHigh = PraExcess(evidence, channel, HighLambda);
            string numbers =
                $"{channel}: PRA is {Percent(atLow)} higher at λ = {Quote(LowLambda)} "
                + $"and {Percent(atHigh)} at {Quote(HighLambda)}";
            yield return new(atHigh > Math.Max(atLow, 0), numbers);
        }

        double weak = PraExcess(evidence, Weak, HighLambda);
        double strong = PraExcess(evidence, Strong, HighLambda);
        string larger = weak > strong ? "larger" : "no larger";
        yield return new(weak > Math.Max(strong, 0), $"at {Quote(HighLambda)} the excess is {larger} under weak MPR");
    }

    public static IEnumerable<ClaimPart> SuddenDrop(Evidence evidence)
    {
        foreach (string channel in Channels)
        {
            Reading[] fromEmpty = evidence.ByLambda("aoi", Dpp, channel);
            Reading last = fromEmpty[^1];
            Step drop = SteepestFall(fromEmpty);
            Step longRunDrop = SteepestFall(evidence.ByLambda("aoi", Dpp, channel, "loaded"));

            string numbers =
                $"{channel}: from empty it goes from {drop.Text}, and is {Quote(last.Mean)} at {Quote(last.X)}";
            if (longRunDrop.Before.X != drop.Before.X)
            {
                numbers += "; that place is an effect of run length, ";
                numbers += $"as in the long run it goes from {longRunDrop.Text}";
            }
            yield return new(drop.Change < -LeastSuddenFall && last.IsAbove(drop.After), numbers);
        }
    }

    public static IEnumerable<ClaimPart> FlatInDelta(Evidence evidence)
    {
        foreach (string channel in Channels)
        {
            yield return FlatInDelta(evidence, channel, Pra);
            yield return FlatInDelta(evidence, channel, Dpp);
        }
    }

    public static IEnumerable<ClaimPart> RunLength(Evidence evidence)
    {
        foreach (string channel in Channels)
        {
            Reading[] longRuns = evidence.ByLambda("aoi", Dpp, channel, "loaded");
            foreach (Reading finite in evidence.Curve(StudyPlan.PaperLength, "lambda", "aoi", Dpp, channel))
            {
                Reading longRun = longRuns.At(finite.X);
                string numbers =
                    $"{channel}, λ = {Quote(finite.X)}: {Quote(finite.Mean, FineDigits)} from empty, "
                    + $"{Quote(longRun.Mean, FineDigits)} in the long run";
                yield return new(finite.DistanceFrom(longRun) < SteadyTolerance, numbers);
            }
        }
    }

    private static ClaimPart DppIsNeverWorse(Evidence evidence)
    {
        int points = 0;
        int worse = 0;
        foreach (string channel in Channels)
        {
            Reading[] dpp = evidence.ByLambda("aoi", Dpp, channel);
            Reading[] pra = evidence.ByLambda("aoi", Pra, channel);
            points += dpp.Length;
            worse += dpp.Count(reading => reading.IsAbove(pra.At(reading.X)));
        }

        return new(worse == 0, $"DPP is significantly above PRA at {worse} of {points} points");
    }

    private static double PraExcess(Evidence evidence, string channel, double lambda)
    {
        Reading pra = evidence.ByLambda("aoi", Pra, channel).At(lambda);
        Reading dpp = evidence.ByLambda("aoi", Dpp, channel).At(lambda);
        return pra.Over(dpp);
    }

    private static Step SteepestFall(Reading[] curve)
    {
        IEnumerable<Step> steps = curve.Zip(curve.Skip(1), (before, after) => new Step(before, after));
        return steps.MinBy(step => step.Change);
    }

    private static ClaimPart FlatInDelta(Evidence evidence, string channel, string policy)
    {
        Reading[] curve = evidence.AoiByDelta(policy, channel, FlatLambda);
        Reading last = curve[^1];
        int flatFrom = curve.IndexAfterLast(reading => reading.DistanceFrom(last) > FlatTolerance);
        double delta = curve[flatFrom].X;
        return new(
            flatFrom > 0 && delta <= LatestFlatDelta,
            $"{channel}, {policy}: within {Percent(FlatTolerance)} of {Quote(last.Mean)} from δ = {Quote(delta)}"
        );
    }

    /// <summary>Two neighbours on a curve against λ.</summary>
    private readonly record struct Step(Reading Before, Reading After)
    {
        public double Change => After.Over(Before);

        public string Text =>
            $"{Quote(Before.Mean)} to {Quote(After.Mean)} between λ = {Quote(Before.X)} and {Quote(After.X)}";
    }
}
