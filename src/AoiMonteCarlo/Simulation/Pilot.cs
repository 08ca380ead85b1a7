using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Runs an empty and a loaded start of each point on the same random numbers, in ever longer windows, until they can
/// be judged. It has streams and a size of its own, so its verdict is independent of the run that it prepares.
/// </summary>
internal static class Pilot
{
    public const int Replicas = 16;

    private const long FirstWindow = 256;

    public static PilotVerdict[] Run(IReadOnlyList<(PointPlan Plan, long Limit)> points, SeedKey key, Workers workers)
    {
        PilotVerdict?[] verdicts = new PilotVerdict?[points.Count];
        PilotHistory[] histories = [.. points.Select(point => new PilotHistory(point.Plan, point.Limit))];
        (PointPlan Plan, bool Loaded)[] members =
        [
            .. points.SelectMany(point => new[] { (point.Plan, false), (point.Plan, true) }),
        ];
        List<Cohort> cohorts = [];
        try
        {
            for (int first = 0; first < Replicas; first += DrawBuffer.Lanes)
            {
                cohorts.Add(
                    new(members, sumsForControls: false, key, first + 1, workers.Cancellation)
                    {
                        Advanced = done => workers.Meter.Advance(done * Math.Min(Replicas, DrawBuffer.Lanes), 0),
                    }
                );
                cohorts[^1].Begin(Phase.Pilot);
            }

            for (long end = FirstWindow; verdicts.Contains(null); end = end * 181 / 128)
            {
                cohorts.ForEach(cohort => cohort.AdvanceTo(end));
                for (int i = 0; i < points.Count; i++)
                {
                    if (
                        verdicts[i] is null
                        && (verdicts[i] = histories[i].Judge(Totals(2 * i), Totals(2 * i + 1))) is not null
                    )
                        cohorts.ForEach(cohort => Array.ForEach([2 * i, 2 * i + 1], cohort.Retire));
                }
            }

            return verdicts!;
        }
        finally
        {
            cohorts.ForEach(cohort => cohort.Dispose());
        }

        Sample Totals(int member)
        {
            Sample sample = new(Replicas, members[member].Plan.Layout);
            for (int i = 0; i < cohorts.Count; i++)
                cohorts[i].Tiles[member].CopyTotals(sample.Totals, Replicas, i * DrawBuffer.Lanes);
            return sample;
        }
    }
}
