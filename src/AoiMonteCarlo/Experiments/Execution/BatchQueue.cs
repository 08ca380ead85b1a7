using System.Collections.Concurrent;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Hands batches to many threads in their order. One of them lists some ahead, so that the others need not wait for it.
/// </summary>
internal sealed class BatchQueue(IEnumerable<long[]> batches, int threads) : IDisposable
{
    // Enough that the queue does not run dry while the thread that fills it has lost its core.
    private const int AheadPerThread = 8;

    private readonly IEnumerator<long[]> _unlisted = batches.GetEnumerator();
    private readonly ConcurrentQueue<long[]> _listed = [];
    private readonly Lock _listing = new();

    /// <summary>Null once all are taken.</summary>
    public long[]? Take()
    {
        if (_listing.TryEnter())
        {
            try
            {
                while (_listed.Count < AheadPerThread * threads && _unlisted.MoveNext())
                    _listed.Enqueue(_unlisted.Current);
            }
            finally
            {
                _listing.Exit();
            }
        }

        if (_listed.TryDequeue(out long[]? batch))
            return batch;
        lock (_listing)
            return _listed.TryDequeue(out batch) ? batch
                : _unlisted.MoveNext() ? _unlisted.Current
                : null;
    }

    public void Dispose() => _unlisted.Dispose();
}
