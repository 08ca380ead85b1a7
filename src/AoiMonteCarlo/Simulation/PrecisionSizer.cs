using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// The size of one point's run: as given, or by two-stage sampling. A trial of n slots with the relative half-width h
/// asks for n·(h / precision)² slots, and a margin.
/// </summary>
internal sealed class PrecisionSizer
{
    // Enough degrees of freedom that a variance, and so a size, can be trusted.
    private const int TrialReplicas = 32;

    // Covers the error of the trial's variance and of the final run's, so that a second final run is rare.
    private const double Margin = 1.8;

    // Variance falls faster than 1/slots where edge effects rule, so a trial speaks for only so many times its size.
    private const double Reach = 64;

    // The first trial is this part of the least run, so a point that needs no more pays little for asking.
    private const int FirstTrialParts = 8;

    // A shorter trial would see mostly its own edges.
    private const long ShortestTrial = 1 << 14;

    // A further trial is this part of the size expected, which is well within its reach and still cheap.
    private const int NextTrialParts = 16;

    // All trials together take at most this part of max-slots, so that the final run gets the rest.
    private const double PartsOfBudget = 8;

    // A trial that saw no event of a target tells nothing, so a larger one is tried, but not for ever.
    private const int BlindGrowth = 16;
    private const int MostBlindTrials = 2;

    // A final run that could grow by less than this would miss again.
    private const double WorthRerunning = 1.1;

    // Only this part of a replica is measured, since a longer run may get a longer warm-up.
    private const int PartsOfReplica = 2;

    // More digits in the slots would only make the table harder to read.
    private const int SlotDigits = 3;

    // An automatic replica measures at least this many times its warm-up, which so adds a tenth at most.
    private const double TimesTheWarmup = 10;

    // So many automatic replicas keep any workstation busy. More would only take memory from the sharing of draws.
    private const int MostAutomaticReplicas = 4096;

    // Their totals are all in memory, so a large network gets fewer. These take 64 MiB.
    private const long MostAutomaticTotals = 1 << 22;

    // Automatic replicas come in multiples of this, which fill the lanes at every width.
    private const int WidestCohort = 32;

    private readonly RunRules _rules;
    private readonly long _leastSlots;
    private readonly int _mostReplicas;
    private readonly int _mostAutomatic;

    // No slots narrow the spread between random instances. So one trial of the given length tells the replicas needed.
    private readonly bool _growsOnlyReplicas;
    private long _trialSlots;
    private double _spent;
    private int _blindTrials;

    /// <param name="hasInstances">Whether each replica draws an instance.</param>
    public PrecisionSizer(RunRules rules, long leastSlots, int totalsPerReplica, bool hasInstances)
    {
        _rules = rules;
        _growsOnlyReplicas = hasInstances;
        _leastSlots = leastSlots;
        _mostReplicas = (int)Math.Min(Limits.Replicas, Limits.TotalsPerPoint / totalsPerReplica);
        _mostAutomatic = MostAutomatic(rules, totalsPerReplica);
        _trialSlots = _growsOnlyReplicas
            ? leastSlots
            : Math.Max(leastSlots / FirstTrialParts, Math.Min(leastSlots, ShortestTrial));
        Slots = leastSlots;
        Replicas = rules.Replicas;
        if (rules.Precision is not null)
        {
            long affordable = rules.MaxSlots / (leastSlots + (rules.Warmup ?? 0));
            Replicas = Math.Max(Replicas, (int)Math.Min(TrialReplicas, affordable));
        }
    }

    public int Replicas { get; private set; }

    public long Slots { get; private set; }

    /// <summary>The replicas past which it is the slots that grow.</summary>
    public static int MostAutomatic(RunRules rules, long totalsPerReplica)
    {
        long fitting = Math.Min(MostAutomaticTotals / totalsPerReplica, MostAutomaticReplicas);
        return Math.Max(rules.Replicas, rules.ReplicasAreAutomatic ? (int)fitting / WidestCohort * WidestCohort : 0);
    }

    /// <summary>The size with a warm-up, within the limits on a replica and on the point.</summary>
    public RunSize Fit(long warmup)
    {
        if (_rules.Warmup is null)
            warmup = Math.Min(warmup, Limits.SlotsPerReplica - _leastSlots);
        int replicas = Replicas;
        if (_rules.Precision is not null && (_growsOnlyReplicas || _rules.ReplicasAreAutomatic))
            replicas = (int)Math.Clamp((_rules.MaxSlots - _spent) / (_leastSlots + warmup), _rules.Replicas, Replicas);

        long budget = _rules.Precision is null ? long.MaxValue : (long)((_rules.MaxSlots - _spent) / replicas);
        long room = Math.Min(Limits.SlotsPerReplica, budget) - warmup;
        return new(replicas, warmup, Math.Max(Math.Min(Slots, room), _leastSlots));
    }

    public RunSize Trial(long warmup)
    {
        long measured = TrialReplicas * Math.Min(_trialSlots, Limits.SlotsPerReplica - warmup);
        int replicas = Math.Max(AutomaticReplicas(measured, warmup), TrialReplicas);
        return new(replicas, warmup, measured / replicas);
    }

    /// <summary>Takes a trial's result. Returns whether the size is now settled.</summary>
    public bool Learn(RunSize trial, Finding[] findings)
    {
        _spent += trial.Total;
        double measured = (double)trial.Replicas * trial.Slots;
        double needed = Needed(trial, findings);
        bool sawNoEvent = _rules.TargetsAmong(findings).Any(finding => finding.Status == Status.NoEvents);
        bool blind = sawNoEvent && _blindTrials++ < MostBlindTrials;
        double next = blind ? BlindGrowth * measured : Math.Min(needed / NextTrialParts, Reach * measured);
        double wanted = blind ? Math.Max(needed, next) : needed;
        if (_rules.ReplicasAreAutomatic)
            Replicas = Math.Max(AutomaticReplicas(wanted, trial.Warmup), _rules.Replicas);
        Grow(wanted, trial.Warmup);
        _trialSlots = (long)(next / TrialReplicas);

        // A trial of automatic replicas speaks for any number of them, since variance falls exactly as 1/replicas.
        double spokenFor = trial.Replicas > TrialReplicas ? (double)Replicas * trial.Slots : measured;
        bool withinReach = needed <= Math.Max(Reach * spokenFor, (double)_rules.Replicas * _leastSlots);
        return _growsOnlyReplicas || !CanAfford(next, trial.Warmup) || (!blind && withinReach);
    }

    /// <summary>
    /// After a final run that fell short, grows the size if the budget allows a larger one. It adds no automatic
    /// replicas, since the cause may be an error that all of them share, such as a cut cycle.
    /// </summary>
    public bool TryEnlargeAfterMiss(RunSize size, Finding[] findings)
    {
        // Replicas that leave a mode at different times differ for good, so a longer run would miss again.
        if (_rules.Misses(findings).All(finding => finding.Status == Status.Metastable))
            return false;
        _spent += size.Total;
        Grow(Needed(size, findings), size.Warmup);
        RunSize larger = Fit(size.Warmup);
        return (double)larger.Replicas * larger.Slots > WorthRerunning * size.Replicas * size.Slots;
    }

    private bool CanAfford(double trialSlots, long warmup) =>
        _spent + trialSlots + TrialReplicas * warmup <= _rules.MaxSlots / PartsOfBudget
        && trialSlots / TrialReplicas <= Limits.SlotsPerReplica / PartsOfReplica;

    private double Needed(RunSize size, Finding[] findings)
    {
        double ratio =
            _rules.TargetsAmong(findings).Select(target => target.RelativeHalfWidth).DefaultIfEmpty().Max()
            / _rules.Precision!.Value;
        return Margin * ratio * ratio * size.Replicas * size.Slots;
    }

    /// <summary>As many as can share so many slots and still be long enough, or 0 if their number is given.</summary>
    private int AutomaticReplicas(double measuredSlots, long warmup)
    {
        double shortest = Math.Max(_leastSlots, TimesTheWarmup * warmup);
        double cohorts = Math.Floor(Math.Min(measuredSlots, _rules.MaxSlots) / shortest / WidestCohort);
        return _rules.ReplicasAreAutomatic ? (int)Math.Min(cohorts * WidestCohort, _mostAutomatic) : 0;
    }

    /// <summary>Beyond any automatic replicas slots grow first, since every replica pays for a warm-up.</summary>
    private void Grow(double measuredSlots, long warmup)
    {
        measuredSlots = Math.Min(measuredSlots, _rules.MaxSlots);

        long longest = _growsOnlyReplicas
            ? _leastSlots
            : Math.Max((Limits.SlotsPerReplica - warmup) / PartsOfReplica, _leastSlots);

        Replicas = (int)Math.Clamp(Math.Ceiling(measuredSlots / longest), Replicas, Math.Max(_mostReplicas, Replicas));
        Slots = Math.Clamp((long)Numbers.RoundTo(measuredSlots / Replicas, SlotDigits), _leastSlots, longest);
    }
}
