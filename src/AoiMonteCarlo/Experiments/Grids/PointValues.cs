using System.Runtime.CompilerServices;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>Works out the values that are formulas at one point, each when it is first needed.</summary>
/// <param name="block">It has formulas.</param>
/// <param name="given">The value on each axis, as it was given.</param>
internal sealed class PointValues(GridBlock block, Value[] given) : IKnownValues
{
    // Enough to show that a value is not quite whole.
    private const int DigitsShown = 12;

    private readonly Dictionary<int, Value[]> _resolved = [];
    private readonly SearchPath<int> _path = new("these", axis => block.Axes[axis].Title);

    private BlockReads Reads => block.Reads!;

    private ScenarioOutline Outline => Reads.Formulas.Outline;

    /// <summary>A value for each node of the axis's table, or one that holds for all.</summary>
    /// <exception cref="ExperimentException">It is out of range, or waits for itself.</exception>
    public Value[] On(int axis)
    {
        if (given[axis].Formula is not Formula formula || block.Axes[axis].Follows)
            return [given[axis]];

        if (_resolved.TryGetValue(axis, out Value[]? values))
            return values;

        if (_path.CycleThrough(axis) is string cycle)
            throw formula.Refuse($"{cycle}");

        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw formula.Refuse($"too many values read each other in a row.");

        _path.Enter(axis);
        values = _resolved[axis] = Resolve(block.Axes[axis], formula);
        _path.Leave();
        return values;
    }

    public int Count(int table) => Outline.IsNetwork ? (int)Of(new(table, KnownName.Count))[0] : 1;

    public double[] Of(KnownName name)
    {
        if (Reads.DerivationOf(name) is Derivation derivation)
        {
            double[][] read = Array.ConvertAll(derivation.Reads, other => Of(Reads.ReadBy(name, other)));
            IEnumerable<int> places = Enumerable.Range(0, read.Select(values => values.Length).Append(1).Max());
            return
            [
                .. places.Select(place =>
                    derivation.Value(Array.ConvertAll(read, values => KnownOps.At(values, place)))
                ),
            ];
        }

        if (Outline.SettingOf(name) is Setting setting)
            return Array.ConvertAll(ValuesOf(name, setting), value => NumberOf(setting, value));

        return name.Name switch
        {
            KnownName.AllNodes => [Enumerable.Range(0, Outline.Tables.Count).Sum(Count)],
            KnownName.Place => [.. Enumerable.Range(1, Count(name.Table)).Select(place => (double)place)],
            _ => [IsOnMains(name.Table) ? 1 : 0],
        };
    }

    /// <summary>Works out every value, and sees that each node that a formula names is there.</summary>
    /// <exception cref="ExperimentException">One is not.</exception>
    public void Check(IEnumerable<NodeNeed> needs)
    {
        foreach (NodeNeed need in needs)
        {
            int count = Count(need.Node.Table);
            string table = Outline.Tables[need.Node.Table].Name;
            if (need.MustBeAlone && count > 1)
                throw need.Formula.Refuse(NameAdvice.SeveralNodes(need.Span, table));

            if (need.Node.Place >= count)
                throw need.Formula.Refuse(
                    new FormulaException(
                        need.Span,
                        $"there is no such node where {table}.count is {Numbers.Text(count)}."
                    )
                );
        }

        for (int axis = 0; axis < given.Length; axis++)
            On(axis);
    }

    /// <exception cref="ExperimentException">An index that is known before the run is out of range.</exception>
    public void CheckIndices()
    {
        KnownIndices indices = new(this, Outline);
        foreach (Fault fault in block.KnownIndexFaults)
        {
            if (indices.Mistake(fault.Whole, fault.Flag.Table) is string index)
                throw fault.Source.Formula.Refuse($"{index}{Where()}.");
        }
    }

    private static double NumberOf(Setting setting, Value value) =>
        value.Word switch
        {
            null => value.Number,
            Setting.Unlimited => double.PositiveInfinity,
            Setting.Mains => 1,
            _ => throw ExperimentException.About(
                setting.Name,
                $"a formula reads it, and so needs a number for {value.Word}."
            ),
        };

    private bool IsOnMains(int table) =>
        ValuesOf(new(table, NodeKeys.Delta.Column), NodeKeys.Delta)[0].Word is not null;

    private Value[] ValuesOf(KnownName name, Setting setting) =>
        block.PositionOf(Outline.KeyOf(name)) is int axis ? On(axis)
        : setting.Default is null ? [new(1)]
        : [setting.DefaultValues[0]];

    private Value[] Resolve(Axis axis, Formula formula)
    {
        (Op root, Op[] ops) = Reads.Formulas.Of(axis.Table, formula);
        double[] numbers = new KnownOps(this).Including(ops)[root];
        Value[] values =
        [
            .. numbers.Select((number, place) => ValueFormula.ValueOf(axis.Setting, number) ?? throw Refuse(place)),
        ];
        return values.All(value => value == values[0]) ? values[..1] : values;

        ExperimentException Refuse(int place)
        {
            if (new KnownIndices(this, Outline).Mistake(root, axis.Table) is string index)
                return formula.Refuse($"{index}{Where()}.");

            string node = numbers.Length > 1 ? " for " + Outline.Tables[axis.Table].NodeAt(place) : "";
            string value = Numbers.RoundedApart(numbers[place], DigitsShown, each =>
                ValueFormula.ValueOf(axis.Setting, each) is not null
            );
            return formula.Refuse(
                $"'{Names.Clip(formula.Text)}' is {value}{node}{Where()}, and it takes {axis.Setting.Allowed}."
            );
        }
    }

    /// <summary>The point, by the axes that values' formulas read.</summary>
    private string Where()
    {
        string[] values =
        [
            .. block
                .Axes.Zip(given)
                .Where(pair => pair.First.Checking == Checking.Every && pair.Second.Formula is null)
                .Select(pair => $"{pair.First.Title} = {pair.Second.Text}"),
        ];
        return values.Length == 0 ? "" : " at the point " + string.Join(", ", values);
    }
}
