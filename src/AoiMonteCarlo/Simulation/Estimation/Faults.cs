using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>A formula that went wrong at a node of its table, in a replica from 0.</summary>
internal sealed record FaultOccurrence(Fault Fault, int Place, int Replica);

/// <summary>Finds the rows that have no value because a formula went wrong.</summary>
/// <param name="describe">Words for an occurrence. They take a second run, so each formula is asked about once.</param>
internal sealed class Faults(Measurement measurement, Func<FaultOccurrence, Diagnosis>? describe)
{
    // The square of a total outside these would overflow, or vanish.
    private const double LeastTotal = 1e-130;
    private const double LargestTotal = 1e150;

    private readonly Dictionary<Fault, FaultOccurrence?> _occurrences = [];
    private readonly Dictionary<Formula, Diagnosis> _described = new(ReferenceEqualityComparer.Instance);

    /// <summary>Null for a row that has a value.</summary>
    public Finding? Invalid(Metric metric)
    {
        if (measurement.Plan.Formulas is not ProgramPoint formulas)
            return null;

        Fault[] faults = [.. formulas.Program.Policy.Faults, .. metric.Typed?.Dependencies.Faults ?? []];
        if (Array.Find(faults, fault => Spoils(fault, metric)) is Fault cause)
        {
            if (!_described.TryGetValue(cause.Source.Formula, out Diagnosis? why))
                why = _described[cause.Source.Formula] = describe?.Invoke(First(cause)!) ?? new(Reasons.FormulaError);
            return Finding.Failed(metric, Method.Plain, why);
        }

        if (metric.Typed is null)
            return null;

        double largest = measurement.Whole.Evaluate(metric.Numerator).Select(Math.Abs).Aggregate(Math.Max);
        if (largest is 0 or (>= LeastTotal and <= LargestTotal))
            return null;
        string size = largest < LeastTotal ? "small" : "large";
        string words = $"the sum of {metric.Name} over a replica's slots is too {size} to work with. Scale it.";
        return Finding.Failed(metric, Method.Plain, Reasons.Of(new(Key: words, Text: words)));
    }

    /// <summary>A metric's own formula spoils only its own node's row.</summary>
    private bool Spoils(Fault fault, Metric metric) =>
        First(fault) is not null
        && (fault.Flag.Kind == TallyKind.LastingFlag || metric.AtNodes.Any(each => At(fault, each.Place) is not null));

    private FaultOccurrence? First(Fault fault)
    {
        if (!_occurrences.TryGetValue(fault, out FaultOccurrence? first))
        {
            IEnumerable<int> places = Enumerable.Range(0, measurement.Plan.Formulas!.Count(fault.Flag.Table));
            first = _occurrences[fault] = places
                .Select(place => At(fault, place))
                .FirstOrDefault(occurrence => occurrence is not null);
        }

        return first;
    }

    private FaultOccurrence? At(Fault fault, int place)
    {
        double[] flags = measurement.Whole.Evaluate(measurement.Plan.MetricSet.TermOf(fault.Flag, place));
        return Array.FindIndex(flags, flag => flag != 0) is >= 0 and int replica ? new(fault, place, replica) : null;
    }
}
