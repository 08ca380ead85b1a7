using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>Works out a formula in a few states like those of a run, with some of its conditions set.</summary>
internal sealed class TypicalStates(Measurement measurement)
{
    // The middle of a uniform draw, since a logarithm has no value at its end.
    private const double UsualDraw = 0.5;

    private readonly Dictionary<Op, double[]> _usualHighest = [];

    /// <summary>Two low states and a high one. Each gives an input or a variable its value at each node.</summary>
    public Func<Op, double[]>[] All => [_ => [1], op => [IsAge(op) ? 2 : 0], op => UsualHighest(op) ?? [1]];

    private ProgramPoint Formulas => measurement.Plan.Formulas!;

    public double[] ValueOf(Op formula, IEnumerable<Literal> literals, Func<Op, double[]> state)
    {
        Dictionary<Op, bool> truths = literals.ToDictionary(literal => literal.Op, literal => literal.Holds);
        return Formulas.ValueGiven(formula, op => op.Operation switch
            {
                _ when truths.TryGetValue(op, out bool holds) => [Convert.ToDouble(holds)],
                Operation.Uniform => [UsualDraw],
                Operation.Input or Operation.Variable or Operation.Coin => state(op),
                _ => null,
            });
    }

    private static bool IsAge(Op op) => (op.Subject as NodeInput?)?.Level() == NodeInput.Age;

    /// <summary>Null for what has no extent.</summary>
    private double[]? UsualHighest(Op op)
    {
        if (Array.Find(Formulas.Program.Extents, extent => extent.IsOf(op)) is not Extent extent)
            return null;

        if (_usualHighest.TryGetValue(op, out double[]? usual))
            return usual;

        IEnumerable<SeenLevel> levels = SeenLevel.All(extent, measurement.Whole, measurement.Plan.MetricSet);
        return _usualHighest[op] = [.. from level in levels where level.Sign > 0 select level.Usual];
    }
}
