using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Statistics;

namespace AoiMonteCarlo.Simulation;

/// <summary>Runs measurements that share a seed, with each group of replicas as a job for one core.</summary>
internal sealed class Sampler(SeedKey key, bool sumsForControls, Workers workers)
{
    /// <summary><paramref name="points"/> is how many points' worth of progress this stands for.</summary>
    public void Run(IReadOnlyList<Measurement> measurements, Phase warmup, Phase measure, double points)
    {
        double slots = measurements.Sum(measurement => measurement.Size.Total);
        int groups =
            (measurements.Max(measurement => measurement.Size.Replicas) + DrawBuffer.Lanes - 1) / DrawBuffer.Lanes;
        workers.For(groups, slots * measurements[0].Plan.Cost, group =>
        {
            int first = group * DrawBuffer.Lanes;
            Measurement[] members = [.. measurements.Where(measurement => measurement.Size.Replicas > first)];
            int lanes = Math.Min(DrawBuffer.Lanes, members.Max(member => member.Size.Replicas) - first);
            using Cohort cohort = new(
                [.. members.Select(member => (member.Plan, member.Loaded))],
                sumsForControls,
                key,
                first + 1,
                workers.Cancellation
            )
            {
                Advanced = done => workers.Meter.Advance(done * lanes, points * done * lanes / slots),
            };
            WarmUp(cohort, members, warmup);
            Measure(cohort, members, measure, first);
        });
    }

    private static void WarmUp(Cohort cohort, Measurement[] members, Phase phase)
    {
        if (members.All(member => member.Size.Warmup == 0))
            return;
        cohort.Begin(phase);
        foreach (int i in Enumerable.Range(0, members.Length).OrderBy(i => members[i].Size.Warmup))
        {
            cohort.AdvanceTo(members[i].Size.Warmup);
            cohort.Retire(i);
        }
    }

    private static void Measure(Cohort cohort, Measurement[] members, Phase phase, int first)
    {
        cohort.Begin(phase);
        List<(long Slot, bool IsEnd, int Member)> stops = [];
        for (int i = 0; i < members.Length; i++)
        {
            cohort.Tiles[i].BeginMeasuring(histograms: members[i].Tails is not null);
            stops.AddRange((members[i].Size.Head, false, i), (members[i].Size.Slots, true, i));
        }

        stops.Sort();
        foreach ((long slot, bool isEnd, int i) in stops)
        {
            (Measurement member, Tile tile) = (members[i], cohort.Tiles[i]);
            cohort.AdvanceTo(slot);
            tile.CopyTotals((isEnd ? member.Whole : member.Head).Totals, member.Size.Replicas, first);
            if (!isEnd)
                continue;
            cohort.Retire(i);
            for (int node = 0; node < member.Tails?.Length; node++)
            {
                foreach (LevelHistogram histogram in tile.Histograms![node].Take(member.Size.Replicas - first))
                    member.Tails[node].Add(histogram);
            }
        }
    }
}
