using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Journals;
using AoiMonteCarlo.Storage.Tables;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>
/// The points that a sweep adds to its result, in the order of the rows. A new run learns each key as its point is
/// finished, so it makes each point once. Only a run that resumes or appends has to list its points first.
/// </summary>
internal sealed class DuePoints
{
    private static readonly Comparer<PointKey> ByIndex = Comparer<PointKey>.Create(
        (one, other) => one.Index.CompareTo(other.Index)
    );

    private readonly PointKey[] _points;

    // It is 0 until the point is in the journal.
    private readonly int[] _rows;

    public DuePoints(
        Manifest manifest,
        int finishedGrids,
        Journal journal,
        bool withReplicaValues,
        CancellationToken cancellation
    )
    {
        bool isNew = journal.Count == 0 && manifest.Grids.Count == 1;
        IEnumerable<PointKey> points = isNew
            ? manifest.Shard.Indices(manifest.First.Count).Select(index => new PointKey(manifest.First, index, Key: 0))
            : manifest.Keys(finishedGrids);
        _points = [.. points.Stoppable(cancellation)];
        _rows = Array.ConvertAll(_points, point => isNew ? 0 : journal.RowsOf(point.Key, withReplicaValues));

        List<Work> missing = [];
        int first = 0;
        foreach ((Grid grid, int count) in _points.CountBy(point => point.Grid))
        {
            missing.Add(new(this, grid, first, count));
            first += count;
        }

        Missing = [.. missing.Where(work => work.Points.Count > 0)];
    }

    /// <summary>What the journal lacks, for each grid.</summary>
    public IReadOnlyList<Work> Missing { get; }

    public int Count => _points.Length;

    /// <summary>The points that are in the journal.</summary>
    public IEnumerable<PointKey> Finished => _points.Where((_, place) => RowsAt(place) > 0);

    /// <summary>Their keys are known once they are finished.</summary>
    public ArraySegment<PointKey> this[Range places] => new ArraySegment<PointKey>(_points)[places];

    /// <summary>How many rows a point has, or 0 until it is finished. Any thread may ask.</summary>
    public int RowsAt(int place) => Volatile.Read(ref _rows[place]);

    /// <summary>The missing ones among so many points of one grid.</summary>
    public sealed class Work(DuePoints due, Grid grid, int first, int points)
    {
        public Workload Points { get; } =
            new(
                grid,
                from place in Enumerable.Range(first, points)
                where due.RowsAt(place) == 0
                select due._points[place].Index,
                due._rows.AsSpan(first, points).Count(0)
            );

        /// <summary>Takes note of a point that is now in the journal.</summary>
        public void Learn(PointResult point)
        {
            PointKey finished = new(grid, point.Index, point.Key);
            int place = Array.BinarySearch(due._points, first, points, finished, ByIndex);
            due._points[place] = finished;
            Volatile.Write(ref due._rows[place], point.Rows.Length);
        }
    }
}
