namespace AoiMonteCarlo.Numerics;

/// <summary>
/// For every level k, the sums over replicas that give an interval for P[X > k]. They are whole numbers, so replicas
/// may be added in any order.
/// </summary>
internal sealed class PooledTails(int replicas, long slots)
{
    // A level that this many replicas passed has a tail whose spread is known.
    private const int WellSeen = 30;

    // A tail that ends within this many levels of the last well-seen one has no long excursions.
    private const int SharpEnd = 5;

    // A tail that equals 1 − level to this relative error has reached the quantile.
    private const double Rounding = 1e-12;

    private readonly Lock _lock = new();
    private Tail[] _tails = [];

    /// <summary>Adds a replica, with a histogram for each node that the row pools.</summary>
    public void Add(params LevelHistogram[] histograms)
    {
        long[] counts = new long[histograms.Max(histogram => histogram.Counts.LastIndexOfAnyExcept(0) + 1)];
        foreach (LevelHistogram histogram in histograms)
        {
            for (int bin = 0; bin < Math.Min(counts.Length, histogram.Counts.Length); bin++)
                counts[bin] += histogram.Counts[bin];
        }

        lock (_lock)
        {
            if (_tails.Length < counts.Length)
                Array.Resize(ref _tails, counts.Length);
            long above = 0;
            for (int bin = counts.Length - 1; bin >= 0; bin--)
            {
                ref Tail tail = ref _tails[bin];
                tail.Sum += above;
                tail.Squares += Math.BigMul((ulong)above, (ulong)above);
                tail.Largest = Math.Max(tail.Largest, above);
                tail.Seen += above > 0 ? 1 : 0;
                above += counts[bin];
            }
        }
    }

    /// <summary>
    /// The least k with P[X ≤ k] ≥ <paramref name="level"/>, and the least k for which each end of the interval of
    /// P[X > k] allows that. There is no interval where the run saw too little beyond the quantile to bound it.
    /// </summary>
    public (long Quantile, (long Low, long High)? Interval) Quantile(double level, double confidence)
    {
        double allowed = (1 - level) * replicas * slots * (1 + Rounding);
        int quantile = Array.FindIndex(_tails, tail => tail.Sum <= allowed);
        if (replicas < 2)
            return (LevelHistogram.Highest(quantile), null);

        int low = quantile;
        int high = quantile;
        while (low > 0 && Bounds(low - 1, confidence).Low <= allowed)
            low--;
        while (high < _tails.Length && Bounds(high, confidence).High > allowed)
            high++;

        // A tail that thins out slowly comes in long excursions, and a few of them cannot bound it.
        int wellSeen = Array.FindLastIndex(_tails, tail => tail.Seen >= Math.Min(replicas, WellSeen));
        bool bounded = high < _tails.Length && (high <= wellSeen || _tails.Length - wellSeen <= SharpEnd);
        (long, long)? interval = bounded ? (LevelHistogram.Lowest(low), LevelHistogram.Highest(high)) : null;
        return (LevelHistogram.Highest(quantile), interval);
    }

    private (double Low, double High) Bounds(int bin, double confidence)
    {
        Tail tail = _tails[bin];
        if (tail.Seen == 0)
        {
            // An unseen excursion is taken to last no longer than the longest one seen at the level below.
            bool rareBelow = bin > 0 && Intervals.IsRare(_tails[bin - 1].Seen, replicas);
            return (0, -Math.Log((1 - confidence) / 2) * (rareBelow ? _tails[bin - 1].Largest : 1));
        }

        if (tail.Seen < replicas)
            return Intervals.RareSum(tail.Sum, (double)tail.Squares, tail.Largest, confidence);
        double spread = (double)(tail.Squares * (uint)replicas - (UInt128)tail.Sum * (ulong)tail.Sum);
        double half = Intervals.Student(confidence, replicas - 1) * Math.Sqrt(spread / (replicas - 1));
        return (tail.Sum - half, tail.Sum + half);
    }

    private struct Tail
    {
        public UInt128 Squares;
        public long Sum;
        public long Largest;
        public int Seen;
    }
}
