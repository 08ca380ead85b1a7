using AoiMonteCarlo.Formulas;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Programs;
using AoiMonteCarlo.Randomness;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Says in which state a formula went wrong. The slot loop keeps only that it did, so the replica is run again.
/// </summary>
internal sealed class MishapReport(Measurement measurement, SeedKey key, CancellationToken cancellation)
{
    // The slots are searched in stretches this long, and then one by one.
    private const long Stretch = 1 << 10;

    // More values would bury the one that matters.
    private const int MostValues = 8;

    // Enough to show a probability that is just past 1.
    private const int Digits = 10;

    public string Describe(Mishap mishap)
    {
        ProgramPoint formulas = measurement.Plan.Formulas!;
        (Bound source, Tally flag) = mishap.Fault;
        HashSet<Op> worked = [.. formulas.Program.Ops.Where(op => !op.ReadsSuccess)];
        Reading[] readings =
        [
            .. source.Readings.Append(new("", source.Value)).Where(reading => worked.Contains(reading.Value)),
        ];
        Tally Shown(Op value) => new(value, flag.Table, TallyKind.Latest);
        Tally happened = flag with { Kind = TallyKind.Flag };
        PointPlan plan = measurement.Plan.Keeping([happened, .. readings.Select(reading => Shown(reading.Value))]);

        long first = flag.Kind == TallyKind.Flag ? measurement.Size.Warmup : 0;
        Term wentWrong = plan.MetricSet.TermOf(happened, mishap.Place);
        (long slot, Sample totals) = Search(
            plan,
            mishap,
            wentWrong,
            Search(plan, mishap, wentWrong, first, Stretch).Slot,
            step: 1
        );
        (Reading Reading, double Value)[] values =
        [
            .. readings.Select(reading =>
                (reading, totals.Sum(plan.MetricSet.TermOf(Shown(reading.Value), mishap.Place)))
            ),
        ];

        string node =
            flag.Table == Op.Scenario ? "" : " of " + plan.Nodes[formulas.FirstNode(flag.Table) + mishap.Place].Name;
        string[] state =
        [
            .. values
                .Where(read => read.Reading.Name != "")
                .Take(MostValues)
                .Select(read => $"{read.Reading.Name} = {Text(read.Value)}"),
        ];
        string where = state.Length > 0 ? ", where " + string.Join(", ", state) : "";
        return $"{source.Formula}{node} {Cause(values, source.Value)} in {SlotName(slot)} of replica "
            + $"{Numbers.Text(mishap.Replica + 1)}{where}. "
            + "Guard it with if(condition, a, b).";
    }

    private static string Cause((Reading Reading, double Value)[] values, Op result)
    {
        foreach ((Reading reading, double value) in values)
        {
            if (!double.IsNaN(value) && reading.IsAllowed?.Invoke(value) == false)
                return $"has no value ({reading.Rule}, and got {Text(value)})";
        }

        return values.Any(read => read.Reading.Value == result && double.IsInfinity(read.Value))
            ? "is infinite"
            : "is NaN";
    }

    private static string Text(double value) =>
        double.IsFinite(value) ? Numbers.Rounded(value, Digits)
        : double.IsNaN(value) ? "NaN"
        : value > 0 ? "inf"
        : "-inf";

    private string SlotName(long slot) =>
        slot < measurement.Size.Warmup
            ? "warm-up slot " + Numbers.Text(slot)
            : "slot " + Numbers.Text(slot - measurement.Size.Warmup);

    /// <summary>The first step in which the flag is set: where it begins, and its totals.</summary>
    private (long Slot, Sample Totals) Search(PointPlan plan, Mishap mishap, Term flag, long from, long step)
    {
        RunSize size = measurement.Size;
        using Replay replay = new(plan, measurement.Loaded, size.Warmup, key, mishap.Replica + 1, cancellation);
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
