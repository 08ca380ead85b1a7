using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>One replica of a run, in the real kernel, with the totals of any stretch of its slots.</summary>
internal sealed class Replay : IDisposable
{
    private readonly Cohort _cohort;
    private readonly PointPlan _plan;
    private readonly long _warmup;
    private bool _isMeasuring;

    /// <summary>Replicas are numbered from 1.</summary>
    public Replay(PointPlan plan, Start start, long warmup, SeedKey key, long replica, CancellationToken cancellation)
    {
        (_plan, _warmup) = (plan, warmup);
        _cohort = new([(plan, start)], sumsForControls: false, key, replica, cancellation);
        _cohort.Begin(Phase.Warmup);
    }

    public Tile Tile => _cohort.Tiles[0];

    /// <summary>
    /// Runs up to a slot, counted from the start of the warm-up, and gives the totals of what it ran.
    /// </summary>
    public Sample AdvanceTo(long slot)
    {
        Tile.BeginMeasuring(histograms: false);
        if (!_isMeasuring)
            _cohort.AdvanceTo(Math.Min(slot, _warmup));

        if (slot > _warmup)
        {
            if (!_isMeasuring)
                _cohort.Begin(Phase.Measure);

            _isMeasuring = true;
            _cohort.AdvanceTo(slot - _warmup);
        }

        Sample totals = new(replicas: 1, _plan.Layout);
        Tile.CopyTotals(totals.Totals, replicas: 1, firstReplica: 0);
        return totals;
    }

    public void Dispose() => _cohort.Dispose();
}
