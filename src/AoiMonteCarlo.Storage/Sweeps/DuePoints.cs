using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Journals;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>
/// The points that a sweep adds to its result, in the order of the rows. A new run learns each key as its point is
/// finished, so it makes each point once. Only a run that resumes or appends has to list its points first.
/// </summary>
internal sealed class DuePoints
{
    private readonly ulong[] _keys;
    private readonly int _shards;

    // Null where all keys are known from the start.
    private readonly bool[]? _isKnown;

    public DuePoints(
        Manifest manifest,
        int finishedGrids,
        Journal journal,
        bool withReplicaValues,
        CancellationToken cancellation
    )
    {
        _shards = manifest.Shard.Of;
        if (journal.Count == 0 && manifest.Grids.Count == 1)
        {
            IEnumerable<long> indices = manifest.Shard.Indices(manifest.First.Count);
            _keys = new ulong[indices.Count()];
            _isKnown = new bool[_keys.Length];
            Missing = [new(manifest.First, indices, _keys.Length)];
            return;
        }

        List<ulong> keys = [];
        Dictionary<Grid, List<int>> missing = manifest.Grids.ToDictionary(grid => grid, _ => new List<int>());
        foreach ((Grid grid, long index, ulong key) in manifest.Keys(finishedGrids))
        {
            cancellation.ThrowIfCancellationRequested();
            keys.Add(key);
            if (!journal.Has(key, withReplicaValues))
                missing[grid].Add((int)index);
        }

        _keys = [.. keys];
        Missing =
        [
            .. manifest.Grids.Select(grid => new Work(
                grid,
                missing[grid].Select(index => (long)index),
                missing[grid].Count
            )),
        ];
    }

    /// <summary>What the journal lacks, for each grid.</summary>
    public IReadOnlyList<Work> Missing { get; }

    public int Count => _keys.Length;

    /// <summary>The keys that are known, which is all once every point is finished.</summary>
    public IEnumerable<ulong> Keys => _keys.Where((_, place) => KeyAt(place) is not null);

    /// <summary>Null until the point is known. Any thread may ask.</summary>
    public ulong? KeyAt(int place) => _isKnown is null || Volatile.Read(ref _isKnown[place]) ? _keys[place] : null;

    public void Learn(PointResult point)
    {
        if (_isKnown is null)
            return;

        // A shard has one of each run of so many points as there are shards.
        long place = point.Index / _shards;
        _keys[place] = point.Key;
        Volatile.Write(ref _isKnown[place], true);
    }

    public sealed record Work(Grid Grid, IEnumerable<long> Indices, int Count);
}
