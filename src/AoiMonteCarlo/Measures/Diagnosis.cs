using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Measures;

/// <summary>The reasons that a row is not ok. The numbers are stored in unfinished runs.</summary>
internal enum Check
{
    None = 0,
    OneReplica = 1,
    WarmupBound = 2,
    Drift = 3,
    TooShort = 4,
    TwoModes = 5,
    QueueGrows = 6,
    AgeGrows = 7,
    NeverSeen = 8,
    Undefined = 9,
    Precision = 10,
    ChainTooLarge = 11,
    NoChain = 12,
    NotYetCharged = 13,
    SensorFades = 14,
    SeldomSeen = 15,
    SlowState = 16,
    BatteryDrifts = 17,
    QueueDrifts = 18,
    Invalid = 19,
    MetricGrows = 20,
    MetricModes = 21,
    HeavyTail = 22,
    ReadsGrowingLevel = 23,
    PolicyMayTurn = 24,
    VariableMoves = 25,
    SlowVariable = 26,
    RareToss = 27,
    NeverMoved = 28,
    TimesLost = 29,
    LongGaps = 30,
    AgeCrowdsOut = 31,
    StillEmpties = 32,
    LongBacklogs = 33,
    OutOfReach = 34,
    HasNoLimit = 35,
    NoOptimum = 36,
}

/// <summary>
/// A failed check with its two figures, and any name or words. It becomes text only when shown, since a sweep
/// can have millions.
/// </summary>
internal readonly record struct Diagnosis(Check Check, double Value = 0, double Limit = 0, string? Detail = null)
{
    // The figure that failed a check is itself an estimate. A half-width that only just misses needs one digit more.
    private const int RoughDigits = 2;
    private const int HalfWidthDigits = 3;

    public string Explain() =>
        Check switch
        {
            Check.OneReplica => "one replica gives no interval. Use 2 or more replicas.",
            Check.WarmupBound => "the automatic warm-up reached its bound with empty and loaded starts still "
                + $"{Rough(Value)} apart, where the interval allows {Rough(Limit)}. "
                + "Use more slots, which raises the bound, or solve.",
            Check.Drift => "the first sixteenth of the measured slots differs from the rest by "
                + $"{Rough(Value)} standard errors, and the limit is {Rough(Limit)}. "
                + "Use a longer warm-up, or auto.",
            Check.TooShort =>
                "one measured slot is too few to check for start-up bias. Use more slots, or the automatic warm-up.",
            Check.TwoModes =>
                $"there are two modes: AoI settles near {Numbers.Rounded(Value)} from an empty start and near "
                    + $"{Numbers.Rounded(Limit)} from a loaded one. "
                    + "The estimate is for the chosen start; try the other start, or solve for the long run.",
            Check.QueueGrows => "the queue grows without bound, so it has no long-run value. "
                + "Lower the arrival rate, or give the queue a capacity.",
            Check.AgeGrows => "the age grows without bound, since updates stop or become ever rarer. "
                + "Give the sensor energy and a chance to send, and keep the queue stable.",
            Check.NeverSeen => "the event, or its opposite, was seen too seldom for an interval. "
                + "Use more slots, or a less extreme level.",
            Check.Undefined => "the ratio has no value, since what it divides by never happened.",
            Check.Precision => $"the relative half-width is {Numbers.Rounded(100 * Value, HalfWidthDigits)}%, and "
                + $"{Numbers.Rounded(100 * Limit)}% was asked for. Raise max-slots, or ask for less.",
            Check.ChainTooLarge => "the Markov chain is too large to solve. "
                + "Use run, or smaller capacities, a smaller v or a simpler alpha-max.",
            Check.NoChain => "no chain can follow a policy in C#. Type it as formulas, or use run.",
            Check.NotYetCharged => "the battery still runs out, but in the long run it stays charged and AoI is near "
                + $"{Numbers.Rounded(Value)}. Use a longer warm-up, or auto.",
            Check.SensorFades =>
                "the queue is unstable and slowly crowds the sensor out, so no stretch of slots is typical. "
                    + "Lower the arrival rate, or use solve for the limit.",
            Check.SeldomSeen => $"only {Numbers.Text(Value)} of the replicas saw the event, and its interval needs "
                + $"{Numbers.Text(Limit)}. Use more slots, or a less extreme level.",
            Check.SlowState =>
                "replicas lingered in a slow state on their way from empty, and one rare return to it would "
                    + $"move an estimate by {Rough(Value)} half-widths, where {Numbers.Rounded(Limit)} "
                    + "is allowed. Use many more slots, or solve.",
            Check.BatteryDrifts =>
                "a battery is still slowly filling or draining, which may have moved the estimate by "
                    + $"{Rough(Value)} half-widths, where {Numbers.Rounded(Limit)} is allowed. "
                    + "Use a longer warm-up.",
            Check.QueueDrifts => "a queue has yet to settle, which may have moved the estimate by "
                + $"{Rough(Value)} half-widths, where {Numbers.Rounded(Limit)} is allowed. "
                + "Use a longer warm-up, or auto.",
            Check.Invalid => Detail ?? "",
            Check.MetricGrows => "it keeps growing with time, so it seems to have no long-run value. "
                + "If it is only slow, use more slots, which lengthen the pilot.",
            Check.MetricModes =>
                $"there are two modes: it settles near {Numbers.Rounded(Value)} from an empty start and "
                    + $"near {Numbers.Rounded(Limit)} from a loaded one. The estimate is for the chosen start.",
            Check.HeavyTail => "a few slots or replicas hold most of its variance, so rare large values rule it, and "
                + "its mean may be far higher or infinite. Use many more slots, or cap it at a value that it "
                + "often reaches.",
            Check.ReadsGrowingLevel => $"the policy or the metric reads {Detail}, which is still growing, so it may "
                + "change at a level that the run never reached. Bound that level, or use a longer warm-up.",
            Check.PolicyMayTurn => "the policy reads a queue that grows without bound, and may change course at a "
                + "length that the run never reached. Lower the arrival rate, or give the queue a capacity.",
            Check.VariableMoves =>
                $"the variable {Detail} has not settled: it averages {Numbers.Rounded(Value)} early in "
                    + $"the measured slots, and {Numbers.Rounded(Limit)} over all. "
                    + "If it grows for ever, bound it with min or mod. If not, use more slots.",
            Check.SlowVariable =>
                $"the variable {Detail} remembers its value for {Rough(Value)} slots or more, which is "
                    + "too long beside the run. Use more slots and a longer warm-up.",
            Check.RareToss => $"{Detail} turns on a toss so rare that the run expects {Rough(Value)} of them, "
                + $"and {Numbers.Rounded(Limit)} are needed. Use more slots.",
            Check.NeverMoved => $"the variable {Detail}, or its remainder, stood still, though time or chance could "
                + "put it elsewhere. Use more slots, or make such a choice a parameter.",
            Check.TimesLost => $"the queue of {Detail} outgrew the room for its updates' arrival times, so some waits "
                + "are only estimates. Lower its lambda, or give it a smaller queue_capacity or a deadline.",
            Check.LongGaps =>
                "a few long gaps between updates rule the age, so its mean may be far higher or infinite. "
                    + "Use many more slots, or keep the chance of an update from falling towards 0.",
            Check.AgeCrowdsOut => "the policy weighs an age that grows with its queue, so that sensor slowly crowds "
                + "out the other nodes. Lower its lambda, or give it a queue_capacity or a deadline.",
            Check.StillEmpties => $"a queue that grows without bound was still empty in {Rough(100 * Value)}% of the "
                + "slots, and in the long run it never is. Move the arrival rate off the edge of stability.",
            Check.LongBacklogs => "a few long backlogs rule the queue, so its mean may be far higher or infinite. "
                + "Use many more slots, or serve a long queue faster.",
            Check.OutOfReach => Detail + ".",
            Check.HasNoLimit =>
                "it rises without bound with the ages, stores or variables that it reads, so it has no long-run value.",
            Check.NoOptimum => "what is to be minimised grows without bound under every policy, so none is optimal. "
                + "Lower the load, or give the queue a capacity.",
            _ => "",
        };

    private static string Rough(double figure) => Numbers.Rounded(figure, RoughDigits);
}
