using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>
/// Finds the steps of a variable that most replicas cannot have seen, since they are longer than all its range there.
/// The second term of 0.99*x + 1000*(age > 7 and coin(0.01)) makes one.
/// </summary>
internal sealed class RareSteps(Measurement measurement, TypicalStates states)
{
    // A step is worked out in typical states only, so it must be this many times as long as the range.
    private const double LeastSpans = 2;

    private static readonly bool[] Sides = [true, false];

    private readonly Dictionary<Variable, Step[]> _steps = [];

    private ProgramPoint Formulas => measurement.Plan.Formulas!;

    /// <summary>Where each such step leads from the level's usual extreme.</summary>
    public IEnumerable<ProbeTarget> Of(SeenLevel level)
    {
        if (level.Variable is not Variable variable)
            return [];

        double least = LeastSpans * level.UsualSpan;
        Interval range = Formulas.Ranges[variable.Value];
        IEnumerable<ProbeTarget> targets =
            from step in StepsOf(variable)
            let length = step.Lengths.Min(atNodes => level.Sign * KnownOps.At(atNodes, level.Place))
            let chance = Conditions.MostChance(step.Literals, step.Holds, Formulas, variable.Value.Table, level.Place)
            where length > least && double.IsFinite(length) && chance > 0
            orderby chance descending
            select new ProbeTarget(
                Math.Clamp(level.Usual + level.Sign * length, range.Low, range.High),
                chance < 1 ? chance * measurement.Size.Slots * measurement.Size.Replicas : null
            );
        return targets.DistinctBy(target => target.Value);
    }

    private Step[] StepsOf(Variable variable)
    {
        if (_steps.TryGetValue(variable, out Step[]? steps))
            return steps;

        return _steps[variable] = [
            .. from literals in new Conjunctions(Formulas.Ranges).In(variable.Formula)
            from holds in Sides
            where holds || literals.Length == 1
            let given = literals.Select(literal => holds ? literal : literal.Negated)
            select new Step(literals, holds, Array.ConvertAll(states.All, state => Lengths(variable, given, state))),
        ];
    }

    private double[] Lengths(Variable variable, IEnumerable<Literal> given, Func<Op, double[]> state)
    {
        double[] now = states.ValueOf(variable.Value, given, state);
        double[] next = states.ValueOf(variable.Formula, given, state);
        return
        [
            .. from place in Enumerable.Range(0, Formulas.Count(variable.Value.Table))
            select KnownOps.At(next, place) - KnownOps.At(now, place),
        ];
    }

    /// <param name="Lengths">On that side of the conjunction, by typical state and then by node.</param>
    private sealed record Step(Literal[] Literals, bool Holds, double[][] Lengths);
}
