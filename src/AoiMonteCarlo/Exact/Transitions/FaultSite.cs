using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A formula that can go wrong, at one node of its table.</summary>
/// <param name="Successes">Each value of <c>success</c> that it is worked out for.</param>
internal sealed record FaultSite(Fault Fault, int Place, int Cell, double[] Successes)
{
    /// <summary>Whether it changes the course of the run, and not just one slot of a metric.</summary>
    public bool Lasts => Fault.Flag.Kind == TallyKind.LastingFlag;

    /// <summary>Adds those of the policy and of some metrics to a tape that has their values.</summary>
    public static FaultSite[] AllOn(Tape tape, ProgramPoint? formulas, Metric[] metrics)
    {
        IEnumerable<(Fault, int)> ofPolicy =
            from fault in formulas?.Program.Policy.Faults ?? []
            from place in LastingPlaces(fault)
            select (fault, place);

        // A metric's own formula counts only at its own node. A term of it that goes wrong shows in its total.
        IEnumerable<(Fault, int)> ofMetrics =
            from metric in metrics
            from fault in metric.Typed?.Dependencies.Faults ?? []
            from place in fault.Flag.Kind == TallyKind.LastingFlag ? LastingPlaces(fault)
            : metric.Summands is null || fault.Source.Value != metric.Typed!.Value ? [metric.Place]
            : []
            select (fault, place);
        return [.. ofPolicy.Concat(ofMetrics).Distinct().ToList().Select(At).Where(CanHappen)];

        // A variable counts only at the nodes whose values of it are read.
        IEnumerable<int> LastingPlaces(Fault fault) =>
            VariableOf(fault) is Variable variable
                ? tape.Variables.Where(part => part.Variable == variable).Select(part => part.PlaceIn(formulas!))
                : Enumerable.Range(0, formulas!.Count(fault.Flag.Table));

        Variable? VariableOf(Fault fault) =>
            Array.Find(formulas!.Program.Variables, variable => variable.Entry.Value == fault.Source.Formula);

        FaultSite At((Fault Fault, int Place) at) =>
            new(
                at.Fault,
                at.Place,
                tape.Add(at.Fault.Flag.Value, at.Place),
                SuccessesOf(formulas!, at.Fault.Flag, at.Place)
            );

        bool CanHappen(FaultSite site) => tape.Cells[site.Cell] is not { Lifetime: Lifetime.Run, Number: 0 };
    }

    private static double[] SuccessesOf(ProgramPoint formulas, Tally flag, int place) =>
        flag.Value.ReadsSuccess
            ?
            [
                .. formulas
                    .Candidates!.Members[flag.Table]
                    .Where(member => member.Place == place)
                    .Select(member => member.Success)
                    .Distinct(),
            ]
            : [0];
}
