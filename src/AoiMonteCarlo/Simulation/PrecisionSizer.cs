using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Simulation;

/// <summary>The size of one point's run: as given, or grown until the precision asked for is reached.</summary>
internal sealed class PrecisionSizer
{
    /// <summary>Enough degrees of freedom that a variance, and so a size, can be trusted.</summary>
    private const int TrialReplicas = 32;

    /// <summary>Covers the error of the trial's variance and of the final run's, so that a second final run is rare.</summary>
    private const double Margin = 1.8;

    /// <summary>Variance falls faster than 1/slots where edge effects rule, so a trial speaks only for this many times its size.</summary>
    private const double Reach = 64;

    private const int MostBlindTrials = 2;

    private readonly RunRules _rules;
    private readonly long _leastSlots;
    private readonly int _mostReplicas;
    private long _trialSlots;
    private double _spent;
    private int _blindTrials;

    public PrecisionSizer(RunRules rules, long leastSlots, int mostReplicas)
    {
        (_rules, _leastSlots, _mostReplicas, Slots) = (rules, leastSlots, mostReplicas, leastSlots);
        _trialSlots = Math.Max(leastSlots / 8, Math.Min(leastSlots, 1 << 14));
        Replicas = rules.Precision is null
            ? rules.Replicas
            : Math.Max(
                rules.Replicas,
                (int)Math.Min(TrialReplicas, rules.MaxSlots / (leastSlots + (rules.Warmup ?? 0)))
            );
    }

    public int Replicas { get; private set; }

    public long Slots { get; private set; }

    /// <summary>The relative half-width, or 0 where there is nothing to make precise.</summary>
    public static double Relative(Finding finding) =>
        finding is { HalfWidth: double half, Mean: > 0, Status: not Status.Unstable } ? half / finding.Mean.Value : 0;

    /// <summary>The size with a warm-up, within the limits on a replica and on the point.</summary>
    public RunSize Fit(long warmup)
    {
        if (_rules.Warmup is null)
            warmup = Math.Min(warmup, Limits.SlotsPerReplica - _leastSlots);
        long room =
            Math.Min(
                Limits.SlotsPerReplica,
                _rules.Precision is null ? long.MaxValue : (long)((_rules.MaxSlots - _spent) / Replicas)
            ) - warmup;
        return new(Replicas, warmup, Math.Max(Math.Min(Slots, room), _leastSlots));
    }

    public RunSize Trial(long warmup) =>
        new(TrialReplicas, warmup, Math.Min(_trialSlots, Limits.SlotsPerReplica - warmup));

    /// <summary>Takes a trial's result. Returns whether the size is now settled.</summary>
    public bool Learn(RunSize trial, Finding[] findings)
    {
        _spent += trial.Total;
        double measured = (double)trial.Replicas * trial.Slots,
            needed = Needed(trial, findings);
        bool blind =
            Targets(findings).Any(finding => finding.Status == Status.NoEvents) && _blindTrials++ < MostBlindTrials;
        double next = blind ? 16 * measured : Math.Min(needed / 16, Reach * measured);
        Grow(blind ? Math.Max(needed, next) : needed, trial.Warmup);
        bool affordable =
            _spent + next + TrialReplicas * trial.Warmup <= _rules.MaxSlots / 8.0
            && next / TrialReplicas <= Limits.SlotsPerReplica / 2;
        _trialSlots = (long)(next / TrialReplicas);
        return !affordable || (!blind && needed <= Math.Max(Reach * measured, (double)_rules.Replicas * _leastSlots));
    }

    /// <summary>After a final run that fell short, grows the size if enough of the budget is left for a larger one.</summary>
    public bool TryEnlargeAfterMiss(RunSize size, Finding[] findings)
    {
        if (!Targets(findings).Any(finding => Relative(finding) > _rules.Precision))
            return false;
        _spent += size.Total;
        Grow(Needed(size, findings), size.Warmup);
        return (double)Replicas * Fit(size.Warmup).Slots > 1.1 * size.Replicas * size.Slots;
    }

    private IEnumerable<Finding> Targets(Finding[] findings) =>
        findings.Where(finding => _rules.Targets.Contains(finding.Metric.Kind));

    private double Needed(RunSize size, Finding[] findings)
    {
        double ratio = Targets(findings).Select(Relative).DefaultIfEmpty().Max() / _rules.Precision!.Value;
        return Margin * ratio * ratio * size.Replicas * size.Slots;
    }

    /// <summary>Slots grow first, since every further replica pays for its own warm-up.</summary>
    private void Grow(double measuredSlots, long warmup)
    {
        measuredSlots = Math.Min(measuredSlots, _rules.MaxSlots);
        long longest = Math.Max((Limits.SlotsPerReplica - warmup) / 2, _leastSlots);
        Replicas = (int)Math.Clamp(Math.Ceiling(measuredSlots / longest), Replicas, Math.Max(_mostReplicas, Replicas));

        // Three digits keep the table readable.
        Slots = Math.Clamp((long)Numbers.RoundTo(measuredSlots / Replicas, 3), _leastSlots, longest);
    }
}
