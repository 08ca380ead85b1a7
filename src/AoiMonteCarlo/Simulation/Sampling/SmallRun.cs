using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A few replicas from each of several starts, on common random numbers, read window by window. It has streams and a
/// size of its own, so what it finds is independent of the run that it serves.
/// </summary>
internal sealed class SmallRun : IDisposable
{
    /// <summary>Enough for a spread, and one cohort on a 256-bit machine.</summary>
    public const int Replicas = 16;

    /// <summary>One block of the kernel, which is the least work that is worth a look.</summary>
    public const long FirstWindow = 256;

    private readonly IReadOnlyList<(PointPlan Plan, Start Start)> _members;
    private readonly List<Cohort> _cohorts = [];

    public SmallRun(IReadOnlyList<(PointPlan Plan, Start Start)> members, SeedKey key, Workers workers)
    {
        _members = members;
        int lanes = Math.Min(Replicas, DrawBuffer.Lanes);
        for (int first = 0; first < Replicas; first += DrawBuffer.Lanes)
        {
            Cohort cohort = new(members, sumsForControls: false, key, first + 1, workers.Cancellation, Phase.Pilot)
            {
                Advanced = slots => workers.Meter.Advance(slots * lanes, 0),
            };
            _cohorts.Add(cohort);
            cohort.Begin(Phase.Pilot);
        }
    }

    public void AdvanceTo(long slot) => _cohorts.ForEach(cohort => cohort.AdvanceTo(slot));

    public void Retire(int member) => _cohorts.ForEach(cohort => cohort.Retire(member));

    /// <summary>The totals from slot 0, but those of formulas from the last call.</summary>
    public Sample Totals(int member)
    {
        Sample sample = new(Replicas, _members[member].Plan.Layout);
        for (int i = 0; i < _cohorts.Count; i++)
            _cohorts[i].Tiles[member].CopyTotals(sample.Totals, Replicas, i * DrawBuffer.Lanes);

        _cohorts.ForEach(cohort => cohort.Tiles[member].ClearFormulaTotals());
        return sample;
    }

    public void Dispose() => _cohorts.ForEach(cohort => cohort.Dispose());
}
