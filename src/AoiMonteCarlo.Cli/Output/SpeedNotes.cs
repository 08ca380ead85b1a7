using AoiMonteCarlo.Input;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Says early what would make a run faster. It goes by the work and not by the clock.</summary>
internal sealed class SpeedNotes(bool hasPrecision)
{
    // In two-node slots, about half a second and two seconds of one core. Less is not worth a note.
    private const double LeastWork = 5e8;
    private const double LeastExcessWarmup = 2e9;

    // With a larger share of the threads at work, little is to be gained.
    private const double EnoughBusy = 0.75;

    private bool _toldThreads;
    private bool _toldWarmup;

    /// <summary>Those that are due now. Each is told once.</summary>
    public IEnumerable<string> For(BegunWork work)
    {
        if (!_toldThreads && work.Measured >= LeastWork && work.BusyThreads < EnoughBusy * work.Threads)
        {
            _toldThreads = true;
            string remedy = hasPrecision
                ? $"--replicas auto or --replicas {work.ReplicasForAllThreads} would use more."
                : $"--replicas {work.ReplicasForAllThreads} would use them all, and fewer --slots then do as well.";
            string busy = $"{work.BusyThreads} of {work.Threads} threads";
            yield return $"With {work.Replicas} replicas, only {busy} have work. {remedy}";
        }

        if (!_toldWarmup && work.Warmup - work.Measured >= LeastExcessWarmup)
        {
            _toldWarmup = true;
            string times = Numbers.Rounded(work.Warmup / work.Measured, digits: 2);
            yield return $"Most of the work so far is automatic warm-up, {times} times the measured slots. "
                + "--max-warmup caps it, and flags the points that need more, for aoimc refine.";
        }
    }
}
