using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Measures what one visit to a rare level adds to each metric's total. A few replicas start there, and as many at the
/// level's usual extreme, and they run on common random numbers until the visit is over.
/// </summary>
internal sealed class Probe(Measurement measurement, SeedKey key, Workers workers)
{
    // The two starts share their draws, so a gap of this many standard errors is real.
    private const double ErrorsOfGap = 4;

    // A visit whose last window still adds this share of its mean rate shows no sign of ending.
    private const double Undiminished = 0.5;

    private static readonly ReplicaRegression Plain = new(SmallRun.Replicas);

    /// <summary>The most that one start costs, over all its replicas.</summary>
    public double MostSlots => (double)SmallRun.Replicas * Limit;

    private PointPlan Plan => measurement.Plan;

    /// <summary>The warm-up is several times as long as the model needs to forget a state.</summary>
    private long Limit => Math.Clamp(measurement.Size.Warmup, measurement.Size.Head, measurement.Size.Slots);

    /// <summary>By value and then by metric. A value at which the policy's formulas go wrong has null.</summary>
    /// <param name="rows">The metrics to be measured. They must have a value.</param>
    public double[]?[] Visit(SeenLevel level, double[] values, Metric[] rows)
    {
        (PointPlan, Start)[] members =
        [
            .. values.Append(level.Usual).Select(value => (Plan, Starts.With(measurement.Start, level, value, Plan))),
        ];
        using SmallRun run = new(members, key, workers);
        Term[][] leads = Array.ConvertAll(rows, measurement.Lead);
        double[]?[] sizes = Array.ConvertAll(values, _ => new double[rows.Length]);
        Sample?[] before = new Sample?[members.Length];
        List<int> open = [.. Enumerable.Range(0, values.Length)];
        for (long end = SmallRun.FirstWindow; open.Count > 0; end *= 2)
        {
            run.AdvanceTo(end);
            Sample usual = Window(values.Length);
            foreach (int member in open.ToArray())
            {
                Sample window = Window(member);
                if (Plan.Formulas!.Program.Policy.Faults.Any(fault => Plan.MetricSet.HasOccurred(fault, window)))
                    sizes[member] = null;

                bool differs = sizes[member] is double[] own && AddGaps(own, leads, window, usual, end);
                bool isStillThere = level.Sign * level.In(window).Furthest >= level.Sign * values[member];
                if (sizes[member] is not null && end < Limit && (differs || isStillThere))
                    continue;

                open.Remove(member);
                run.Retire(member);
            }
        }

        return sizes;

        Sample Window(int member)
        {
            (Sample? earlier, Sample totals) = (before[member], run.Totals(member));
            before[member] = totals;
            return earlier is null ? totals : totals.Since(earlier);
        }
    }

    /// <summary>Adds what a window has over the usual one to each size, and tells whether any gap is real.</summary>
    private bool AddGaps(double[] sizes, Term[][] leads, Sample window, Sample usual, long end)
    {
        bool differs = false;
        bool isLastOfSeveral = end >= Limit && end > window.Slots;
        foreach ((int row, Term[] lead) in leads.Index())
        {
            Estimate gap = Plain.Mean([
                .. window.Evaluate(lead).Zip(usual.Evaluate(lead), (own, other) => own - other),
            ]);
            bool isReal = Math.Abs(gap.Mean) > ErrorsOfGap * gap.StdError;
            differs |= isReal;
            sizes[row] += gap.Mean;

            // A visit that does not end would rule the whole run.
            double rate = gap.Mean / window.Slots;
            if (isLastOfSeveral && isReal && Math.Abs(rate) * end >= Undiminished * Math.Abs(sizes[row]))
                sizes[row] = rate * measurement.Size.Slots * measurement.Size.Replicas;
        }

        return differs;
    }
}
