using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Simulation;

/// <summary>About how far the cuts of a cycle move a replica's total. Each figure is at least the one before.</summary>
/// <param name="Tested">By a rise and a fall of the total that are both beyond doubt.</param>
/// <param name="TwoSided">By any rise and fall, where the replicas are known to be in step.</param>
/// <param name="Whole">By either, since the head may hold only one. But an initial transient looks the same.</param>
internal readonly record struct CutError(double Tested, double TwoSided, double Whole);

/// <summary>
/// A cycle that all replicas go through in step is cut at the same place in each, so their spread does not show what
/// the cut costs. It shows early in the run, as a total that both gains and loses on its long-run rate.
/// </summary>
internal sealed class Periodicity(Measurement measurement)
{
    // Noise passes for a rise so seldom, and a cycle needs a fall as well.
    private const double Confidence = 1 - 1e-4;

    // Checkpoints further apart differ by more noise than cycle.
    private const int FurthestApart = 3;

    // A step under this share of the total is rounding.
    private const double Rounding = 1e-9;

    // With less of a common phase left, the cut costs under a quarter of a standard error.
    private const double LeastCoherence = 0.04;

    // A window cuts a cycle at each end, which adds up to this to the variance of a count of cycles.
    private const double VarianceOfCuts = 0.5;

    // Checkpoints within so many cycles meet both the top and the bottom of one.
    private const double CyclesRead = 3;

    // A cut at any place in a sine wave lies this share of its swing from the mean, in the root mean square.
    private const double SwingPerCut = 0.35;

    // A sawtooth's or a square wave's cycle is about this many times its total's swing over its standard deviation.
    private const double CyclePerSwing = 2;

    // Where the replicas keep step for good, both ends of the measured slots cut the cycle.
    private const double BothEnds = 2;

    // The standard errors past which a step is beyond doubt.
    private double? _errors;

    private InStep[] Nodes => field ??= [.. Enumerable.Range(0, measurement.Plan.Nodes.Count).Select(StepOf)];

    private Dictionary<Watch, InStep> Variables =>
        field ??= measurement
            .Plan.Variables.GroupBy(variable => variable.Watch, StepOf)
            .ToDictionary(atNodes => atNodes.Key, atNodes => atNodes.MaxBy(step => step.Cycle));

    public CutError Of(Metric metric)
    {
        if (measurement.Checkpoints is not [{ Replicas: > 1 }, ..])
            return default;

        // A formula can keep a cycle of any length, so the whole head is searched for one that is beyond doubt.
        SlotProgram? program = measurement.Plan.Formulas?.Program;
        bool isOfFormulas = metric.Typed is not null || program?.MovesNodes == true;
        (double rise, double fall) = isOfFormulas ? TestedSteps(metric) : (0, 0);

        InStep ofNode = metric.Node == Metric.WholeSystem ? Nodes.MaxBy(node => node.Cycle) : Nodes[metric.Node];
        Watch[] read = [.. program?.Policy.Watches ?? [], .. metric.Typed?.Dependencies.Watches ?? []];
        InStep ofVariable = read.Select(Variables.GetValueOrDefault).DefaultIfEmpty().MaxBy(step => step.Cycle);
        (double TwoSided, double OneSided)[] cuts = [Cuts(metric, ofNode), Cuts(metric, ofVariable)];
        double tested = Math.Min(rise, fall);
        double twoSided = Math.Max(tested, cuts.Max(cut => cut.TwoSided));
        return new(tested, twoSided, Math.Max(twoSided, cuts.Max(cut => cut.OneSided)));
    }

    /// <summary>With replicas known to be in step, a test would only pass over a bias of a few errors.</summary>
    private (double TwoSided, double OneSided) Cuts(Metric metric, InStep step)
    {
        double read = CyclesRead * step.Cycle;
        Sample[] early = Array.FindAll(measurement.Checkpoints, checkpoint => checkpoint.Slots <= read);
        (double rise, double fall) = Steps(metric, early, apart: early.Length, errors: 0);
        double perSwing = step.Cuts * SwingPerCut;
        return (perSwing * Math.Min(rise, fall), read > measurement.Size.Head ? perSwing * Math.Max(rise, fall) : 0);
    }

    /// <summary>In replicas that have lost step, a variable's total neither gains nor loses on its rate.</summary>
    private InStep StepOf(WatchedVariable variable)
    {
        VarianceComponents seen = VarianceComponents.Of(variable, measurement.Whole);
        if (measurement.Size.Warmup == 0 || !(seen.Variance > variable.Noise(seen)))
            return default;

        (double rise, double fall) = TestedSteps(Metric.OfSystem(MetricKind.Typed, variable.Sum));
        return new(CyclePerSwing * Math.Max(rise, fall) / Math.Sqrt(seen.Variance), BothEnds);
    }

    /// <summary>A phase that diffuses with the variance σ², in cycles, keeps the coherence exp(−2π²σ²).</summary>
    private InStep StepOf(int node)
    {
        RunSize size = measurement.Size;
        Estimate count = measurement.Whole.Mean(new Term(node, NodeTotal.Deliveries));
        double variance = Math.Max(count.StdError * count.StdError * size.Replicas - VarianceOfCuts, 0);
        double decay = measurement.Plan.Scheduler.FollowsClock ? 0 : 2 * Math.PI * Math.PI * variance;
        bool isInStep = Math.Exp(-decay * size.Warmup / size.Slots) > LeastCoherence;

        // With no warm-up the start is the user's choice, and what follows from it is a transient.
        return isInStep && count.Mean > 0 && size.Warmup > 0
            ? new(size.Slots / count.Mean, 1 + Math.Exp(-decay))
            : default;
    }

    private (double Rise, double Fall) TestedSteps(Metric metric)
    {
        _errors ??= Intervals.Student(Confidence, measurement.Checkpoints[0].Replicas - 1);
        return Steps(metric, measurement.Checkpoints, FurthestApart, _errors.Value);
    }

    /// <summary>The largest rise and the largest fall of a total on its rate, of those past so many errors.</summary>
    private (double Rise, double Fall) Steps(Metric metric, Sample[] checkpoints, int apart, double errors)
    {
        if (checkpoints.Length == 0)
            return (0, 0);

        int replicas = measurement.Checkpoints[0].Replicas;
        double rate = measurement.Whole.Value(metric);
        Term[] lead = measurement.Lead(metric);
        double[][] leads = [new double[replicas], .. checkpoints.Select(checkpoint => checkpoint.Evaluate(lead))];
        ReplicaRegression plain = new(replicas);
        double[] steps = new double[replicas];
        (double rise, double fall) = (0, 0);
        for (int to = 1; to < leads.Length; to++)
        {
            double rounding = Rounding * Math.Abs(rate - metric.Offset) * checkpoints[to - 1].Slots;
            rounding += Sample.RoundingOfOffset * Math.Abs(metric.Offset) * checkpoints[to - 1].Slots;
            for (int from = Math.Max(to - apart, 0); from < to; from++)
            {
                for (int i = 0; i < replicas; i++)
                    steps[i] = leads[to][i] - leads[from][i];

                Estimate step = plain.Mean(steps);
                if (Math.Abs(step.Mean) > errors * step.StdError + rounding)
                    (rise, fall) = (Math.Max(rise, step.Mean), Math.Max(fall, -step.Mean));
            }
        }

        return (rise, fall);
    }

    /// <param name="Cycle">Its slots, as between a node's deliveries, or 0 if the replicas have lost step.</param>
    /// <param name="Cuts">The start of the measured slots counts as 1, and the end as far as they keep step.</param>
    private readonly record struct InStep(double Cycle, double Cuts);
}
