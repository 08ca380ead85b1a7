using AoiMonteCarlo.Model;
using AoiMonteCarlo.Theory.Chains;

namespace AoiMonteCarlo.Theory;

/// <summary>Searches the exact values for the q2 with the least age, among those that keep the queue stable by the margin ξ.</summary>
internal static class BestQ2
{
    private const int ScanPoints = 12, Refinements = 24;

    public static double Find(TwoNodeModel model, double q1, double xi, MetricKind metric, CancellationToken cancellation)
    {
        double most = MostStable(model, q1, xi);

        // With an unlimited battery, every q2 from δ up gives the same sends.
        double top = model.BatteryCapacity is null ? Math.Min(most, model.Delta) : most;
        if (top == 0)
            return most;
        double best = Enumerable.Range(1, ScanPoints).Select(i => i == ScanPoints ? top : top * i / ScanPoints).MinBy(Age);
        double step = top / ScanPoints;
        if (best == top && Age(top) <= Age(top * (1 - 1e-4)))
            return most;
        double refined = Math.Round(GoldenSection.Minimum(Age, best - step, Math.Min(best + step, top), Refinements), 6);
        return refined <= top && Age(refined) < Age(best) ? refined : best;

        double Age(double q2)
        {
            PolicySettings policy = new(PolicyKind.RandomAccess) { Q1 = q1, Q2 = q2 };
            if (metric == MetricKind.PeakAoi && new TwoNodeFacts(model, policy).Values(metric).Theory is double exact)
                return exact;
            try
            {
                return new ExactSolution(model, policy, cancellation).Value(metric) ?? double.PositiveInfinity;
            }
            catch (ChainTooLargeException)
            {
                throw new ExperimentException($"q2: the search needs exact values, and at lambda = {model.Lambda}, q2 = {q2} the chain is too large. Raise xi, lower the capacities, or give q2 as a number.", "q2");
            }
        }
    }

    private static double MostStable(TwoNodeModel model, double q1, double xi)
    {
        if (model.QueueCapacity is not null || model.Lambda == 0 || model.Channel.Interference == 0)
            return 1;
        double edge = (model.Channel.P1Alone - model.Lambda / q1) / model.Channel.Interference;
        if (AttemptRate(1) < edge - 1e-9)
            return 1;
        if (model.BatteryCapacity is null || edge <= xi)
            return Math.Max(Math.Min(edge, model.Delta) - xi, 0);
        return GoldenSection.Minimum(q2 => Math.Abs(AttemptRate(q2) - (edge - xi)), 0, 1, steps: 60);

        double AttemptRate(double q2) => new TwoNodeFacts(model, new(PolicyKind.RandomAccess) { Q2 = q2 }).AttemptRate;
    }
}
