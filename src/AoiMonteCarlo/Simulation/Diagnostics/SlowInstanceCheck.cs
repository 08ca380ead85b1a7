using AoiMonteCarlo.Input;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// A variable may be slow in too few instances to show in its variance over all, so each replica is judged alone.
/// </summary>
internal sealed class SlowInstanceCheck : Check
{
    // One replica that keeps its start moves a mean by a standard error at most. Not every slow one shows it.
    private const int LeastSlowReplicas = 2;

    // The shift of the head explains this share of the variance only where the memory is a good part of the run.
    private const double LargeShift = 0.25;

    // A random walk mostly shifts less, but has a far smaller variance in the head than in the whole.
    private const double SmallShift = 0.02;
    private const double SmallVariance = 1.0 / 3;

    private static readonly Reason SlowInstance = new("slow_instance", Status.NotConverged, found =>
        $"in {Numbers.Text(found.Value)} of the drawn instances the variable {found.Subject} moves too slowly to "
        + "forget its start. Keep what is drawn away from such values, or use more slots."
    );

    public override IEnumerable<Flag> Run(Evidence evidence) =>
        from variable in evidence.Plan.Variables
        where variable.DiffersByInstance
        let run = evidence.Measurement
        let slow = CountSlow(variable, run)
        where slow >= LeastSlowReplicas
        from finding in evidence.RestingOn(formulas =>
            formulas.Watches.Contains(variable.Watch) && variable.Matters(formulas, run.Whole, run.Head)
        )
        select new Flag(finding, new(SlowInstance, slow, Subject: variable.Name));

    private static int CountSlow(WatchedVariable variable, Measurement run)
    {
        double start = variable.Start(run.Start.IsLoaded);
        bool shouldMove = variable is { HasUnknownChance: true, Watch: { KeepsItself: true, Variable.IsDrawn: false } };
        double headOverRest = VarianceComponents.HeadOverRest(run.Whole, run.Head);
        return VarianceComponents
            .ByReplica(variable, run.Whole)
            .Zip(VarianceComponents.ByReplica(variable, run.Head), IsSlow)
            .Count(isSlow => isSlow);

        bool IsSlow(VarianceComponents whole, VarianceComponents head)
        {
            double noise = variable.NoiseOver(run.Whole.Slots, whole);
            if (whole.Variance <= noise)
                return shouldMove && Math.Abs(whole.Mean - start) <= Math.Sqrt(noise);

            double shift = headOverRest * head.SquaredShift(whole) / whole.Variance;
            return shift > (head.Variance < SmallVariance * whole.Variance ? SmallShift : LargeShift);
        }
    }
}
