using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A scenario's variables, and how each formula comes to rest on them.</summary>
internal sealed class VariableBinder
{
    private readonly Binder _binder;
    private readonly OrderedDictionary<Op, (Variable Variable, Fault[] Faults)> _variables = [];
    private readonly Dictionary<Op, Watch> _watches = [];

    /// <summary>Checks every term and variable, whether or not anything reads it.</summary>
    public VariableBinder(Binder binder)
    {
        _binder = binder;
        foreach ((int table, Definition entry) in binder.Named.All)
        {
            BoundFormula value = binder.Bind(entry, table);
            if (entry.Section == Section.State)
                Add(entry, table, value);
        }
    }

    public IEnumerable<Variable> Variables => _variables.Values.Select(entry => entry.Variable);

    /// <summary>What some values rest on, besides their own faults.</summary>
    public Dependencies DependenciesOf(IEnumerable<Op> values, IEnumerable<Fault> own)
    {
        Op[] ops = Op.Closure(values, ThroughVariables);
        IEnumerable<Fault> ofVariables = ops.Where(_variables.ContainsKey).SelectMany(op => _variables[op].Faults);

        // A counter that is read only through mod may grow for ever, so there the remainder is watched instead.
        Op[] read = Op.Closure(values, op => IsRemainder(op) ? [] : ThroughVariables(op));
        Op[] variables = Array.FindAll(read, _variables.ContainsKey);
        IEnumerable<Op> remainders = read.Where(op => IsRemainder(op) && !Op.Closure([op]).Intersect(variables).Any());

        // A variable's fault comes before those that it may have led to.
        return new([.. values], ops, [.. ofVariables, .. own], [.. variables.Concat(remainders).Select(WatchOf)]);
    }

    /// <summary>The ranges that hold at every point.</summary>
    public Ranges RangesOf(Dependencies dependencies)
    {
        Variable[] read = [.. Variables.IntersectBy(dependencies.Ops, variable => variable.Value)];
        return new(dependencies.Ops, read, narrowed: (_, range) => range);
    }

    private void Add(Definition entry, int table, BoundFormula next)
    {
        BoundFormula start = _binder.Bind(entry.Start!, table, FormulaContext.BeforeRun);
        BoundFormula loaded = entry.Loaded is null
            ? start
            : _binder.Bind(entry.Loaded, table, FormulaContext.BeforeRun);
        Op value = _binder.Variable(entry, table);
        Variable variable = new(
            entry,
            value,
            _binder.Sound(start.Value),
            _binder.Sound(loaded.Value),
            _binder.NextOf(entry, table),
            next.Value
        );
        IEnumerable<Fault> faults = new[] { start, loaded, next }
            .Select(source => new Fault(source, new(_binder.IsUnsound(source.Value), table, TallyKind.LastingFlag)))
            .Where(fault => fault.Flag.Value.Number != 0);
        _variables[value] = (variable, [.. faults.Distinct()]);
    }

    private IEnumerable<Op> ThroughVariables(Op op) =>
        _variables.TryGetValue(op, out (Variable Variable, Fault[]) kept)
            ? [kept.Variable.Next, kept.Variable.Start, kept.Variable.Loaded]
            : op.Operands;

    private bool IsRemainder(Op op) =>
        op is { Operation: Operation.Mod, ReadsSuccess: false, Operands: [_, { IsKnown: true }] }
        && Op.Closure([op]).Count(_variables.ContainsKey) == 1;

    private Watch WatchOf(Op seen)
    {
        if (_watches.TryGetValue(seen, out Watch? watch))
            return watch;

        Variable variable = _variables[Op.Closure([seen]).First(_variables.ContainsKey)].Variable;
        Op value = seen == variable.Value ? seen : _binder.Sound(seen);
        Op[] reads = Op.Closure([_binder.Bind(variable.Entry, variable.Value.Table).Value]);
        return _watches[seen] = new(
            variable,
            new(value, seen.Table),
            new(_binder.Graph.Apply(Operation.Multiply, value, value), seen.Table),
            Array.FindAll(reads, op => op.Operation.IsDraw()),
            KeepsItself: reads.Contains(seen)
        );
    }
}
