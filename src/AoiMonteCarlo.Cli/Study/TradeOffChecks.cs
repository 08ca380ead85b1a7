using static AoiMonteCarlo.Cli.Study.Terms;

namespace AoiMonteCarlo.Cli.Study;

/// <summary>The checks of what drift-plus-penalty's V trades: AoI against the queue and the time to settle.</summary>
internal static class TradeOffChecks
{
    // An average from slot 0 forgets its start only slowly, so this is looser than the study's other tolerances.
    private const double SettledTolerance = 0.03;

    private const double PaperV = 200;

    public static IEnumerable<ClaimPart> SlowerWithV(Evidence evidence)
    {
        Reading[] longRuns = evidence.AoiByV();
        double[] vs = [.. evidence[StudyPlan.FromSlotZero].Select(row => (double)row["v"]!).Distinct().Order()];
        double[] slots = Array.ConvertAll(vs, v => SlotsToSettle(evidence.AoiBySlots(v), longRuns.At(v)));

        bool neverFaster = slots.Zip(slots.Skip(1)).All(pair => pair.Second >= pair.First);
        string times = string.Join(", ", slots.Zip(vs, DescribeSettling));
        yield return new(
            neverFaster && slots[^1] > slots[0],
            $"slots until the running average stays within {Percent(SettledTolerance)} of its long-run value: {times}"
        );
    }

    public static IEnumerable<ClaimPart> QueueBound(Evidence evidence)
    {
        ResultRow[] bounded = [.. evidence.All.Where(IsBoundedQueue)];
        ResultRow tightest = bounded.MaxBy(row => row.Mean / row.UpperBound)!;
        int broken = bounded.Count(row => row.CiLow > row.UpperBound);
        string numbers =
            $"the bound is broken at {broken} of {bounded.Length} points; "
            + $"it is tightest at {Against(tightest, tightest.UpperBound!.Value)}";
        yield return new(broken == 0, numbers);
    }

    public static IEnumerable<ClaimPart> LowerWithV(Evidence evidence)
    {
        Reading[] curve = evidence.AoiByV();
        Reading first = curve[0];
        Reading least = curve.MinBy(reading => reading.Mean);
        string fall =
            $"strong, λ = 0.75: AoI is {Quote(first.Mean, FineDigits)} at V = {Quote(first.X)} "
            + $"and least, {Quote(least.Mean, FineDigits)}, at V = {Quote(least.X)}";
        yield return new(first.IsAbove(least), fall);

        Reading last = curve[^1];
        bool risesAgain = curve.Any(reading => reading.X > least.X && reading.IsAbove(least));
        string beyond =
            $"it is {Quote(curve.At(PaperV).Mean, FineDigits)} at V = {Quote(PaperV)} "
            + $"and {Quote(last.Mean, FineDigits)} at {Quote(last.X)}";
        yield return new(!risesAgain && least.X > first.X, beyond);
    }

    /// <summary>Infinite if the running average has not settled by the end of the run.</summary>
    private static double SlotsToSettle(Reading[] path, Reading longRun)
    {
        int settledFrom = path.IndexAfterLast(reading => reading.DistanceFrom(longRun) > SettledTolerance);
        return settledFrom < path.Length ? path[settledFrom].X : double.PositiveInfinity;
    }

    private static string DescribeSettling(double slots, double v)
    {
        string count = double.IsFinite(slots) ? Quote(slots, RoughDigits) : "more than were run";
        return $"{count} at V = {Quote(v)}";
    }

    private static bool IsBoundedQueue(ResultRow row) =>
        row is { Metric: "queue", Status: Status.Ok or Status.Metastable, UpperBound: not null, CiLow: not null };
}
