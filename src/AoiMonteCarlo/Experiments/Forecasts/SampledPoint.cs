using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>A point that stands for so many of a run's, with the timer of one that is like it.</summary>
internal sealed record SampledPoint(Point Point, Effort Effort, double Weight, PointTimer Timer)
{
    // A few slow points can hold most of a sweep's work, and so many catch those that are one in a hundred.
    private const int Size = 400;

    // Large networks are slow to make, so the sample has about so many nodes at most.
    private const int MostNodes = 20_000;

    // Each takes some tens of milliseconds a round.
    private const int MostTimed = 8;

    // Steps of this share of a circle never fall in with the period of an axis.
    private static readonly double GoldenRatio = (1 + Math.Sqrt(5)) / 2;

    /// <summary>How many times the work of the timed point it is, by its nodes.</summary>
    public double Scale { get; } = (double)Point.Nodes.Count / Timer.Plan.Senders.Count;

    /// <summary>A cohort takes as long however few of its lanes are used.</summary>
    public double Lanes => (double)Cohort.For(Effort.Rules.Replicas) * DrawBuffer.Lanes;

    /// <summary>One point from each of equal stretches of the work. Its timers have yet to time a round.</summary>
    public static SampledPoint[] From(Workload work, int sharing, CancellationToken cancellation)
    {
        int nodes = work.Grid[work.Indices.First()].Nodes.Count;
        int size = (int)Math.Min(work.Count, Math.Clamp(MostNodes / nodes, MostTimed, Size));
        HashSet<long> places = [.. Enumerable.Range(0, size).Select(stretch => PlaceIn(stretch, size, work.Count))];
        Point[] points =
        [
            .. work.Indices.Where((_, place) => places.Contains(place)).Select(index => work.Grid[index]),
        ];

        // Points of one policy and about one size are alike, as far as so few timers allow.
        Point[][] blocks = [.. points.GroupBy(point => point.Policy, (_, alike) => alike.ToArray())];
        int timersEach = Math.Max(MostTimed / blocks.Length, 1);
        return
        [
            .. from block in blocks
            let timers = block[0].Policy.Minimizes ? 1 : timersEach
            from alike in block.OrderBy(point => point.Nodes.Count).Chunk((block.Length + timers - 1) / timers)
            let middle = alike[alike.Length / 2]
            let timer = new PointTimer(middle, work.EffortOf(middle).Rules, sharing, cancellation)
            from point in alike
            select new SampledPoint(point, work.EffortOf(point), (double)work.Count / points.Length, timer),
        ];
    }

    private static long PlaceIn(int stretch, int stretches, long count) =>
        stretches == count ? stretch : (long)((stretch + stretch * GoldenRatio % 1) * count / stretches);
}
