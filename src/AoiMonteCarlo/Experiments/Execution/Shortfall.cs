using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Decides which of a result's points fall short of what <c>refine</c> asks, and how each is run again. None gets fewer
/// replicas or slots than it had.
/// </summary>
internal sealed class Shortfall
{
    // Enough to halve an interval, and to cure most slow states in a step or two.
    private const int TimesLonger = 4;

    // The other half is left for a warm-up.
    private const long LongestGrown = Limits.SlotsPerReplica / 2;

    // The spread of fewer replicas is often far too small, and keeping those intervals would keep their misses.
    private const int LeastReplicasToKeep = 16;

    // No slots cure the first two. The last would pass by chance in time, unless its test gains power.
    private static readonly string[] WantingReplicas =
    [
        Reasons.OneReplica.Word,
        InstanceCheck.FewInstances.Word,
        HeavyTailCheck.HeavyTail.Word,
    ];

    private readonly Refinement _asked;
    private readonly RunRules _rules;
    private readonly Goal _goal;

    // For a point that an earlier refinement left short of its precision, which must not turn ok while it still is.
    private readonly RunRules _rulesAfterMiss;

    // Millions of points may be due, and most have the same rules.
    private readonly HashSet<RunRules> _shared = [];

    // The warm-ups that were given as numbers. A row with any other had the automatic one.
    private readonly HashSet<long?> _givenWarmups;
    private readonly bool _beganWithNumber;

    /// <exception cref="ExperimentException">The options do not fit together.</exception>
    public Shortfall(Manifest stored, Refinement asked, int? threads)
    {
        _asked = asked;
        _rules = Rules(stored.First, asked.Given, threads);
        GivenValues lastPrecise = stored
            .Refinements.LastOrDefault(earlier => earlier.Given.Has(RunSettings.Precision))
            ?.Given
            ?? GivenValues.None;
        GivenValues inherited = lastPrecise.Without(RunSettings.Replicas).Without(RunSettings.MaxWarmup);
        _rulesAfterMiss = asked.Given.Has(RunSettings.Precision)
            ? _rules
            : Rules(stored.First, inherited.OverriddenBy(asked.Given), threads);
        _beganWithNumber = !stored.First.Rules.WarmupIsAutomatic;
        _givenWarmups = [stored.First.Rules.Warmup, .. stored.Refinements.Select(GivenWarmup)];

        bool tunesPrecision = asked.Given.Has(RunSettings.MaxSlots) || asked[RunSettings.Replicas]?.Word is not null;
        if (tunesPrecision && _rules.Precision is null)
            throw new ExperimentException("--max-slots and --replicas auto are for a precision. Give --precision too.");

        Setting[] sizes = [RunSettings.Slots, RunSettings.Replicas, RunSettings.Warmup];
        _goal =
            asked.Given.Has(RunSettings.Precision) || tunesPrecision ? Goal.Precision
            : sizes.Any(asked.Given.Has) ? Goal.Size
            : asked.Given.Has(RunSettings.Target) && _rules.Precision is not null ? Goal.Precision
            : Goal.Convergence;
        if (_goal == Goal.Size && asked.Given.Has(RunSettings.Target) && _rules.Precision is null)
            throw new ExperimentException("--target has no effect on a size. Give --precision too, or leave it out.");
    }

    private enum Goal
    {
        Precision,
        Size,
        Convergence,
    }

    /// <summary>Whether asking the same again would only repeat the runs that it makes.</summary>
    public bool IsFinal => _goal == Goal.Precision;

    /// <summary>The metrics that are judged, or none where all are.</summary>
    public string[] Targets => _goal == Goal.Precision || _asked.Given.Has(RunSettings.Target) ? _rules.Targets : [];

    /// <summary>What a point lacks, for a sentence that begins "No point".</summary>
    public string Lack =>
        _goal switch
        {
            Goal.Precision => "is short of that precision",
            Goal.Size => "is short of that size",
            _ => "is not_converged",
        };

    /// <summary>Null for a point that needs no more.</summary>
    /// <exception cref="ExperimentException">Its run would be too long.</exception>
    public Effort? EffortFor(ResultRow[] point)
    {
        // A point with no optimal policy was never run.
        if (point[0].Info is not { Replicas: > 0 and long replicas, Slots: long slots, Warmup: long warmup })
            return null;

        RunSize had = new((int)replicas, warmup, slots);
        string[] targets = Targets;
        ResultRow[] judged = targets.Length == 0 ? point : Array.FindAll(point, row => targets.Contains(row.Metric));
        ResultRow[] unconverged = Array.FindAll(judged, row => row.Status == Status.NotConverged);
        bool isCapped = point.Any(row => row.Reason == WarmupCapCheck.WarmupCapped.Word);
        bool hadNumber = _beganWithNumber && !isCapped && _givenWarmups.Contains(warmup);
        RunRules rules = point.Any(row => row.Reason == PrecisionCheck.PrecisionMissed.Word) ? _rulesAfterMiss : _rules;
        if (_goal == Goal.Size)
            return IsSmaller(had, wasAutomatic: !hadNumber && !isCapped) ? AtLeast(rules, had, hadNumber) : null;
        if (
            _goal == Goal.Precision
            && (judged.Any(IsWide) || (replicas < LeastReplicasToKeep && judged.Any(HasSpread)))
        )
            return WithinBudget(AtLeast(rules, had, hadNumber));
        return unconverged.Length > 0 ? AtLeast(rules, Longer(had, unconverged), keepsNumber: false) : null;
    }

    private static long? GivenWarmup(Refinement refinement) =>
        refinement[RunSettings.Warmup] is { Word: null } number ? number.Whole : null;

    /// <summary>Those of the first run with what is asked in their place, but for each point's own size.</summary>
    private static RunRules Rules(Grid first, GivenValues asked, int? threads)
    {
        GivenValues given = first.Scenario.GivenToEngine.Without(RunSettings.MaxWarmup).Without(RunSettings.Warmup);
        GivenValues merged = given.OverriddenBy(asked.Without(RunSettings.Warmup));
        RunRules rules = RuleSettings.Read(merged, Mode.Run);
        return rules with { Targets = RuleSettings.Targets(merged), Threads = threads ?? rules.Threads };
    }

    private static RunSize Longer(RunSize had, ResultRow[] unconverged) =>
        TimesLonger * had.Slots > LongestGrown || unconverged.Any(row => WantingReplicas.Contains(row.Reason))
            ? had with
            {
                Replicas = Math.Min(TimesLonger * had.Replicas, Limits.Replicas),
            }
            : had with
            {
                Slots = TimesLonger * had.Slots,
            };

    private static bool HasSpread(ResultRow row) => row is { Status: not Status.Unstable, StdError: > 0 };

    /// <summary>A target that was never seen has no interval at all.</summary>
    private bool IsWide(ResultRow row) =>
        row.Status == Status.NoEvents
        || (
            row is { Status: not Status.Unstable, Mean: not 0 and double mean, CiLow: double low, CiHigh: double high }
            && Math.Max(high - mean, mean - low) / Math.Abs(mean) > _rules.Precision
        );

    private bool IsSmaller(RunSize had, bool wasAutomatic) =>
        had.Slots < _asked[RunSettings.Slots]?.Whole
        || had.Replicas < _asked[RunSettings.Replicas]?.Whole
        || had.Warmup < GivenWarmup(_asked)
        || (_asked[RunSettings.Warmup]?.Word is not null && !wasAutomatic);

    private Effort WithinBudget(Effort effort) =>
        effort.Rules.MaxSlots == _rules.MaxSlots
            ? effort
            : throw new ExperimentException(
                $"--max-slots: {_rules.MaxSlots} is less than the least run of a point, {effort.Rules.Replicas} "
                    + $"replicas of {effort.Slots} slots. Raise it."
            );

    /// <param name="keepsNumber">Whether the warm-up stays the number that it is. If not, it is automatic.</param>
    private Effort AtLeast(RunRules rules, RunSize size, bool keepsNumber)
    {
        long slots = Math.Max(size.Slots, _asked[RunSettings.Slots]?.Whole ?? 0);
        int replicas = Math.Max(size.Replicas, rules.Replicas);

        // A number never takes the pilot's place, since the checks alone can pass a warm-up that is far too short.
        long floor = Math.Max(GivenWarmup(_asked) ?? 0, _givenWarmups.Contains(size.Warmup) ? size.Warmup : 0);
        long? warmup = keepsNumber && _asked[RunSettings.Warmup]?.Word is null ? floor : null;
        long least = Math.Max(floor, size.Warmup);
        if (slots + least > Limits.SlotsPerReplica)
        {
            throw new ExperimentException(
                $"{slots} slots after a warm-up of {least} are past the limit of {Limits.SlotsPerReplica} slots per "
                    + "replica. Use more replicas instead."
            );
        }

        RunRules own = rules with
        {
            Replicas = replicas,
            Warmup = warmup,
            LeastWarmup = floor,
            MaxWarmup = warmup is null && rules.MaxWarmup is long cap ? Math.Max(cap, least) : null,
            MaxSlots = rules.Precision is null ? 0 : Math.Max(rules.MaxSlots, replicas * (slots + (warmup ?? 0))),
        };
        return new(_shared.Add(own) || !_shared.TryGetValue(own, out RunRules? known) ? own : known, slots);
    }
}
