using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

internal sealed partial class Pra
{
    // A sensor whose sends come within this of the edge of stability is taken to be on it.
    private const double EdgeRounding = 1e-9;

    /// <summary>The paper's q2: the largest that leaves the queue stable, with a margin ξ.</summary>
    public static double PaperQ2(TwoNodeModel model, double q1, double xi)
    {
        double room = model.Channel.P1Alone - (model.Lambda > 0 ? model.Lambda / q1 : 0);
        double edge = model.Channel.Interference > 0 ? room / model.Channel.Interference : double.PositiveInfinity;
        bool energyKeepsItStable = model.Delta < Math.Min(edge, 1) - EdgeRounding;
        return energyKeepsItStable ? 1 : Math.Max(0, Math.Min(edge, model.Delta) - xi);
    }

    /// <summary>Searches the exact values for the q2 with the least age that keeps the queue stable.</summary>
    private sealed class Q2Search(TwoNodeModel model, double q1, MetricKind metric, CancellationToken cancellation)
    {
        // The age has one dip in q2, so a coarse scan finds where to refine.
        private const int ScanPoints = 12;

        // These narrow two steps of the scan to about the last of the digits kept, which are enough for a table.
        private const int Refinements = 24;
        private const int Digits = 6;

        // A step back by this share shows whether the age still falls at the top of the range.
        private const double StepBack = 1e-4;

        // Each costs only a formula, and so many find the edge to twelve digits.
        private const int EdgeRefinements = 60;

        private double _tooLarge = double.PositiveInfinity;

        public double Best(double xi)
        {
            double most = MostStable(xi);

            // With an unlimited battery, every q2 from δ up gives the same sends.
            double top = model.BatteryCapacity is null ? Math.Min(most, model.Delta) : most;
            if (top == 0)
                return most;
            double step = top / ScanPoints;
            IEnumerable<double> scan = Enumerable.Range(1, ScanPoints).Select(i => i == ScanPoints ? top : step * i);
            (double best, double least) = scan.Select(q2 => (q2, age: Age(q2))).MinBy(tried => tried.age);
            if (double.IsInfinity(least) || (best == top && least <= Age(top * (1 - StepBack))))
                return most;

            double high = Math.Min(best + step, Math.Min(top, _tooLarge - step / 2));
            double refined = Math.Round(GoldenSection.Minimum(Age, best - step, high, Refinements), Digits);
            return refined <= top && Age(refined) < least ? refined : best;
        }

        private double Age(double q2)
        {
            if (q2 >= _tooLarge)
                return double.PositiveInfinity;
            InTwoNodes policy = new(model, q1, q2);
            if (metric == MetricKind.PeakAoi && policy.Facts.Values(metric, TwoNodeModel.Sensor).Theory is double exact)
                return exact;
            try
            {
                return new TwoNodeSolution(policy, SolverThreads.Alone(cancellation)).Value(metric)
                    ?? double.PositiveInfinity;
            }
            catch (ChainTooLargeException)
            {
                // Chains grow towards the edge of stability, so the search stays below the first that is too large.
                _tooLarge = q2;
                return double.PositiveInfinity;
            }
        }

        private double MostStable(double xi)
        {
            if (model.QueueCapacity is not null || model.Lambda == 0 || model.Channel.Interference == 0)
                return 1;
            double edge = (model.Channel.P1Alone - model.Lambda / q1) / model.Channel.Interference;
            if (AttemptRate(model, 1) < edge - EdgeRounding)
                return 1;
            if (model.BatteryCapacity is null || edge <= xi)
                return Math.Max(Math.Min(edge, model.Delta) - xi, 0);
            return GoldenSection.Minimum(q2 => Math.Abs(AttemptRate(model, q2) - (edge - xi)), 0, 1, EdgeRefinements);
        }
    }
}
