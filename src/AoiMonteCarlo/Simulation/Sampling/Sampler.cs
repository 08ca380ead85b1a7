using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>The stage that runs points which share a seed, with each group of replicas as a job for one core.</summary>
internal sealed class Sampler(SeedKey key, bool sumsForControls, Workers workers)
{
    // Some milliseconds of a cohort's work, in whole blocks.
    private const long SlotsPerTurn = 1 << 17;

    /// <summary><paramref name="points"/> is how many points' worth of progress this stands for.</summary>
    public Measurement[] Run(IEnumerable<RunRequest> runs, Phase warmup, Phase measure, double points)
    {
        Measurement[] measurements =
        [
            .. runs.Select(run => new Measurement(run.Plan, run.Start, run.Size, run.HasQuantiles)
            {
                Seeds = StartSeeds.For(key, firstReplica: 1, measure),
            }),
        ];
        double slots = measurements.Sum(measurement => measurement.Size.Total);
        int replicas = measurements.Max(measurement => measurement.Size.Replicas);

        // A cohort that waits keeps its memory, which is small only for two nodes with no histograms.
        bool mayPause = measurements[0] is { Plan: TwoNodePlan, Tails: null };
        workers.For(Cohort.For(replicas), slots * measurements[0].Plan.Cost, mayPause, RunGroup);
        return measurements;

        IEnumerable<long> RunGroup(int group)
        {
            int first = group * DrawBuffer.Lanes;
            int lanes = Math.Min(DrawBuffer.Lanes, replicas - first);
            Measurement[] members = [.. measurements.Where(measurement => measurement.Size.Replicas > first)];
            (PointPlan, Start)[] starts = [.. members.Select(member => (member.Plan, member.Start))];
            using Cohort cohort = new(starts, sumsForControls, key, first + 1, workers.Cancellation, measure)
            {
                Advanced = done => workers.Meter.Advance(done * lanes, points * done * lanes / slots),
            };
            foreach (long slot in WarmUp(cohort, members, warmup).Concat(Measure(cohort, members, measure, first)))
            {
                while (slot - cohort.Position > SlotsPerTurn)
                {
                    cohort.AdvanceTo((cohort.Position / SlotsPerTurn + 1) * SlotsPerTurn);
                    yield return cohort.Position;
                }

                cohort.AdvanceTo(slot);
            }
        }
    }

    /// <summary>Gives each slot that the cohort must reach before this goes on.</summary>
    private static IEnumerable<long> WarmUp(Cohort cohort, Measurement[] members, Phase phase)
    {
        if (members.All(member => member.Size.Warmup == 0))
            yield break;
        cohort.Begin(phase);
        foreach (int i in Enumerable.Range(0, members.Length).OrderBy(i => members[i].Size.Warmup))
        {
            yield return members[i].Size.Warmup;
            cohort.Retire(i);
        }
    }

    /// <inheritdoc cref="WarmUp"/>
    private static IEnumerable<long> Measure(Cohort cohort, Measurement[] members, Phase phase, int firstReplica)
    {
        cohort.Begin(phase);
        List<(long Slot, bool IsEnd, int Member, Sample Into)> stops = [];
        for (int i = 0; i < members.Length; i++)
        {
            cohort.Tiles[i].BeginMeasuring(histograms: members[i].Tails is not null);
            foreach (
                (long slot, Sample checkpoint) in CheckpointPlan.Slots(members[i].Size.Head).Zip(members[i].Checkpoints)
            )
            {
                if (firstReplica < checkpoint.Replicas)
                    stops.Add((slot, IsEnd: false, i, checkpoint));
            }

            stops.Add((members[i].Size.Head, IsEnd: false, i, members[i].Head));
            stops.Add((members[i].Size.Slots, IsEnd: true, i, members[i].Whole));
        }

        stops.Sort((one, other) => (one.Slot, one.IsEnd).CompareTo((other.Slot, other.IsEnd)));
        foreach ((long slot, bool isEnd, int i, Sample into) in stops)
        {
            yield return slot;

            cohort.Tiles[i].CopyTotals(into.Totals, into.Replicas, firstReplica);
            if (!isEnd)
                continue;
            cohort.Retire(i);
            PoolTails(cohort.Tiles[i], members[i], firstReplica);
        }
    }

    private static void PoolTails(Tile tile, Measurement measurement, int firstReplica)
    {
        int lanes = Math.Min(measurement.Size.Replicas - firstReplica, DrawBuffer.Lanes);
        foreach ((int[] nodes, PooledTails sums) in measurement.Tails?.Values.AsEnumerable() ?? [])
        {
            for (int lane = 0; lane < lanes; lane++)
                sums.Add(Array.ConvertAll(nodes, node => tile.Histograms![node][lane]));
        }
    }
}
