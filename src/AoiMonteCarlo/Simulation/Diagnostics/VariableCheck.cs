using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Judges whether each variable has forgotten its start. Its two starts may be the same, so that they agree tells
/// nothing. Every test fails on NaN, which the squares of a huge variable give.
/// </summary>
internal sealed class VariableCheck : Check
{
    // The square of the head's shift from the whole, as a share of the variance. Steady growth gives 2.6.
    private const double MostShift = 0.25;
    private const double ErrorsOfShift = 4;

    // How often noise alone may pass for drift at one of a table's nodes.
    private const double FalseAlarm = 0.01;

    // The head may meet a long cycle just where it averages right, so shorter stretches are compared too.
    private const int CheckpointsCompared = 2;

    // From this share of the variance on, the replicas' means no longer tell how slow a variable is.
    private const double Frozen = 0.4;

    // What is left of the start may move a mean by this many standard errors.
    private const double BiasAllowed = 0.5;

    // Fewer rare tosses, over all replicas, say too little about what follows one.
    private const double LeastTosses = 30;

    private const string MakeParameter = "Make such a choice a parameter";

    private static readonly Reason RareCoin = new("rare_coin", Status.NotConverged, found =>
        $"{found.Subject} turns on a toss so rare that the run expects {found.RoughValue} of them, "
        + $"and {Numbers.Rounded(found.Limit)} are needed. {found.Detail ?? "Use more slots."}"
    );

    private static readonly Reason DriftingVariable = new("drifting_variable", Status.NotConverged, found =>
        $"the variable {found.Subject} has not settled: it averages {Numbers.Rounded(found.Value)} early on, and "
        + $"{Numbers.Rounded(found.Limit)} over the measured slots. If it has a cycle, measure 100 of them. "
        + (found.Detail ?? AgainstDrift(isBounded: false, Remedies.AnyLongerWarmup))
    );

    private static readonly Reason SlowVariable = new("slow_variable", Status.NotConverged, found =>
        $"the variable {found.Subject} remembers its value for {found.RoughValue} slots or more, which is "
        + "too long beside the run. "
        + (found.Detail ?? "Use more slots and a longer warm-up.")
    );

    private static readonly Reason StuckVariable = new("stuck_variable", Status.NotConverged, found =>
        $"the variable {found.Subject}, or its remainder, stood still, though time or chance could "
        + $"put it elsewhere. {found.Detail ?? Remedies.OrSolve(MakeParameter, mayBeSolved: true)}"
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        from atNodes in evidence.Plan.Variables.GroupBy(variable => variable.Watch)
        let failures = Failures([.. atNodes], evidence)
        where failures.Length > 0
        let diagnosis = failures[0].Diagnosis with
        {
            Detail = Advice(failures[0], evidence),
        }
        from finding in evidence.RestingOn(formulas =>
            formulas.Watches.Contains(atNodes.Key)
            && failures.Any(failure => Matters(failure, formulas, evidence.Measurement))
        )
        select new Flag(finding, diagnosis);

    private static string? Advice(Failure failure, Evidence evidence)
    {
        Diagnosis found = failure.Diagnosis;
        if (found.Reason == DriftingVariable)
            return AgainstDrift(failure.Variable.IsBounded(isRising: found.Limit > found.Value), evidence.LongerWarmup);
        if (found.Reason == StuckVariable)
            return evidence.OrSolve(MakeParameter);
        if (found.Reason == SlowVariable)
            return evidence.Rules.WarmupIsAutomatic ? "Use more slots." : null;

        double needed = evidence.Measurement.Size.Slots * found.Limit / found.Value;
        return Remedies.MoreSlots(needed, MakeParameter, evidence.Plan.MayBeSolved);
    }

    private static string AgainstDrift(bool isBounded, string longerWarmup) =>
        isBounded
            ? $"Otherwise it is slow, since it cannot grow for ever. {longerWarmup}"
            : "If it grows for ever, give a counter a bound that it reaches, with min or mod, "
                + $"or ease the constraint that a debt stands for. Otherwise it is slow. {longerWarmup}";

    /// <summary>Any node speaks for all of its table, but the worst of many must fail by more than most do.</summary>
    private static Failure[] Failures(WatchedVariable[] atNodes, Evidence evidence)
    {
        Failure[] usual = Among(atNodes, tests: 1);
        bool mostFail = usual.Length > atNodes.Length - usual.Length;
        return mostFail ? usual : Among(usual.Select(failure => failure.Variable), atNodes.Length);

        Failure[] Among(IEnumerable<WatchedVariable> variables, int tests) =>
            [
                .. from variable in variables
                let diagnosis = Diagnose(variable, evidence.Measurement, evidence.Pilot, tests)
                where diagnosis is not null
                select new Failure(variable, diagnosis),
            ];
    }

    private static bool Matters(Failure failure, Dependencies formulas, Measurement measurement) =>
        failure.Diagnosis.Reason != DriftingVariable
        || failure.Variable.Matters(formulas, measurement.Whole, measurement.Head);

    /// <summary>Why the measured slots cannot stand for the variable's long run, or null if they can.</summary>
    private static Diagnosis? Diagnose(WatchedVariable variable, Measurement measurement, PilotResult? pilot, int tests)
    {
        RunSize size = measurement.Size;
        VarianceComponents seen = VarianceComponents.Of(variable, measurement.Whole);
        double noise = variable.Noise(seen);
        double errors =
            tests == 1
                ? ErrorsOfShift
                : Math.Max(ErrorsOfShift, Intervals.Student(1 - FalseAlarm / tests, Math.Max(size.Replicas - 1, 1)));
        bool Drifts(double earlyMean, double ofMean) =>
            !(Square(earlyMean - seen.Mean) <= MostShift * seen.Variance + Square(errors) * ofMean + noise);
        foreach (Sample early in measurement.Checkpoints.TakeLast(CheckpointsCompared).Prepend(measurement.Head))
        {
            (double mean, _, double between) = VarianceComponents.Of(variable, early);
            double expected = Math.Min(seen.Variance, seen.BetweenReplicas * size.Slots / early.Slots);
            double ofMean = Math.Max(expected, tests > 1 ? between : 0) / early.Replicas;
            if (Drifts(mean, ofMean))
                return new(DriftingVariable, mean, seen.Mean, variable.Name);
        }

        double tosses = (double)size.Slots * size.Replicas / variable.SlotsPerRareToss;
        if (tosses < LeastTosses)
            return new(RareCoin, tosses, LeastTosses, "the variable " + variable.Name);

        VarianceComponents all = seen;
        if (variable.DiffersByInstance)
        {
            seen = seen.WithinInstances(variable, measurement.Whole, measurement.Head);
            double early = VarianceComponents.Of(variable, measurement.Head).Mean;
            if (Drifts(early, ofMean: seen.BetweenReplicas * size.Slots / size.Head / size.Replicas))
                return new(DriftingVariable, early, seen.Mean, variable.Name);
        }

        if (seen.BetweenReplicas <= noise)
        {
            bool standsStill = seen.Variance <= variable.NoiseOver(size.Slots, seen);
            bool isAtStart = Square(seen.Mean - variable.Start(measurement.Start.IsLoaded)) <= noise;
            return standsStill && MightBeElsewhere(variable, isAtStart)
                ? new(StuckVariable, Subject: variable.Name)
                : null;
        }

        // A mean over many times a variable's memory τ has the share 2τ/slots of its variance.
        double share = Math.Min(
            seen.BetweenReplicas / Intervals.LargestVariance(tests, size.Replicas - 1) / seen.Variance,
            1
        );
        double memory = share * size.Slots / 2;
        bool pilotSawItMix =
            pilot?.Coupling == Coupling.Agreed && size.Warmup >= pilot.Slot && size.Slots <= pilot.Slot;
        double bias = Math.Sqrt(share * size.Replicas) / 2 * Math.Exp(-size.Warmup / memory);
        bool isSlow = share > Frozen ? !pilotSawItMix : bias > BiasAllowed;
        if (!isSlow)
            return null;

        // After a long warm-up a variable that drifts seems only slow, but the pilot saw it far from here.
        VarianceComponents earlier = pilot is null ? seen : VarianceComponents.Of(variable, pilot.Empty);
        return earlier.SquaredShift(seen) > Square(ErrorsOfShift) * all.Variance
            ? new(DriftingVariable, earlier.Mean, seen.Mean, variable.Name)
            : new(SlowVariable, memory, Subject: variable.Name);
    }

    /// <summary>
    /// For a variable that stood still. A remainder's counter goes on, and a draw that settled a variable for good may
    /// settle it otherwise. Only a yes or no that has left its start has nowhere else to go.
    /// </summary>
    private static bool MightBeElsewhere(WatchedVariable variable, bool isAtStart)
    {
        bool chanceMatters = variable.HasUnknownChance || (!isAtStart && variable.SlotsPerRareToss > 0);
        return variable.Watch.IsRemainder
            || (variable.Watch.KeepsItself && chanceMatters && (isAtStart || !variable.IsYesOrNo));
    }

    private static double Square(double value) => value * value;

    private sealed record Failure(WatchedVariable Variable, Diagnosis Diagnosis);
}
