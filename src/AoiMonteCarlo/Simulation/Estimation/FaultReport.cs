using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Says in which state a formula went wrong. The slot loop keeps only that it did, so the replica is run again.
/// </summary>
internal sealed class FaultReport(Measurement measurement, SeedKey key, CancellationToken cancellation)
{
    // The slots are searched in stretches this long, and then one by one.
    private const long Stretch = 1 << 10;

    public Diagnosis Describe(FaultOccurrence occurrence)
    {
        (BoundFormula source, Tally flag) = occurrence.Fault;
        (long slot, ValueRead[] values) = Find(occurrence);
        int node = measurement.Plan.Formulas!.FirstNode(flag.Table) + occurrence.Place;
        string? owner = flag.Table == Op.Scenario ? null : measurement.Plan.Nodes[node].Name;
        string when = $"{SlotName(slot)} of replica {Numbers.Text(occurrence.Replica + 1)}";
        return Reasons.Of(FaultWords.Describe(source, owner, when, values));
    }

    private string SlotName(long slot) =>
        slot < measurement.Size.Warmup
            ? "warm-up slot " + Numbers.Text(slot)
            : "slot " + Numbers.Text(slot - measurement.Size.Warmup);

    /// <summary>The first slot in which it happened, and the formula's value there after all that it read.</summary>
    private (long Slot, ValueRead[] Values) Find(FaultOccurrence occurrence)
    {
        (BoundFormula source, Tally flag) = occurrence.Fault;
        HashSet<Op> workedOut = [.. measurement.Plan.Formulas!.Program.Ops.Where(op => !op.ReadsSuccess)];
        Reading[] readings =
        [
            .. FaultWords
                .ReadingsOf(source)
                .Where(reading => reading.Value.Number is not null || workedOut.Contains(reading.Value)),
        ];
        Tally[] latest = Array.ConvertAll(readings, reading => new Tally(reading.Value, flag.Table, TallyKind.Latest));
        Tally happened = flag with { Kind = TallyKind.Flag };
        PointPlan plan = measurement.Plan.Keeping([happened, .. latest]);
        Term TermOf(Tally tally) => plan.MetricSet.TermOf(tally, occurrence.Place);

        long first = flag.Kind == TallyKind.Flag ? measurement.Size.Warmup : 0;
        long stretch = Search(plan, occurrence, TermOf(happened), first, Stretch).Slot;
        (long slot, Sample totals) = Search(plan, occurrence, TermOf(happened), stretch, step: 1);
        return (slot, [.. readings.Zip(latest, (reading, tally) => new ValueRead(reading, totals.Sum(TermOf(tally))))]);
    }

    /// <summary>The first step in which the flag is set: where it begins, and its totals.</summary>
    private (long Slot, Sample Totals) Search(
        PointPlan plan,
        FaultOccurrence occurrence,
        Term flag,
        long from,
        long step
    )
    {
        RunSize size = measurement.Size;
        using Replay replay = new(plan, measurement.Start, size.Warmup, key, occurrence.Replica + 1, cancellation);
        replay.AdvanceTo(from);
        for (long slot = from; slot < size.Warmup + size.Slots; slot += step)
        {
            Sample totals = replay.AdvanceTo(slot + step);
            if (totals.Sum(flag) != 0)
                return (slot, totals);
        }

        throw new InvalidOperationException("A replica that was run again did not go wrong again.");
    }
}
