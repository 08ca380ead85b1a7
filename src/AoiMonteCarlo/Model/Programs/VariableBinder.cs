using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A scenario's variables, and how each formula comes to rest on them.</summary>
internal sealed class VariableBinder
{
    private readonly Binder _binder;
    private readonly StartBinder _starts;
    private readonly OrderedDictionary<Op, (Variable Variable, Fault[] Faults)> _variables = [];
    private readonly Dictionary<Op, Watch> _watches = [];
    private readonly Dictionary<Op, Op> _startFlags = [];

    /// <summary>Checks every term and variable, whether or not anything reads it.</summary>
    public VariableBinder(Binder binder)
    {
        (_binder, _starts) = (binder, new(binder));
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
        Variable[] instances = [.. ops.Where(IsInstance).Select(op => _variables[op].Variable)];
        Op[] variables = Array.FindAll(read, Changes);
        IEnumerable<Op> remainders = read.Where(op => IsRemainder(op) && !Op.Closure([op]).Intersect(variables).Any());

        // A variable's fault comes before those that it may have led to.
        return new([.. values], ops, [.. ofVariables, .. own], [.. variables.Concat(remainders).Select(WatchOf)])
        {
            Instances = instances,
        };
    }

    /// <summary>The ranges that hold at every point.</summary>
    public Ranges RangesOf(Dependencies dependencies)
    {
        Variable[] read = [.. Variables.IntersectBy(dependencies.Ops, variable => variable.Value)];
        return new(dependencies.Ops, read, narrowed: (_, range) => range);
    }

    private void Add(Definition entry, int table, BoundFormula next)
    {
        Op value = _binder.Variable(entry, table);
        (BoundFormula start, BoundFormula loaded) = (
            _starts.Of(value, isLoaded: false),
            _starts.Of(value, isLoaded: true)
        );
        Variable variable = new(
            entry,
            value,
            _binder.Sound(start.Value),
            _binder.Sound(loaded.Value),
            next.Value == value && !start.Value.IsKnown ? value : _binder.NextOf(entry, table),
            next.Value
        );
        IEnumerable<Fault> faults = new[] { start, loaded }
            .Where(source => source.Value.IsKnown)
            .Append(next)
            .Select(source => new Fault(source, new(_binder.IsUnsound(source.Value), table, TallyKind.LastingFlag)))
            .Where(fault => fault.Flag.Value.Number != 0);
        _variables[value] = (variable, [.. faults.Distinct()]);
        if (variable.IsDrawn)
            AddStartFlag(variable, start, loaded);
    }

    /// <summary>No slot works a drawn start out, so one more variable remembers whether it went wrong.</summary>
    private void AddStartFlag(Variable variable, BoundFormula start, BoundFormula loaded)
    {
        int table = variable.Value.Table;
        Op flag = _binder.Graph.Leaf(Operation.Variable, variable.Value, table, Time.SlotStart);
        Variable kept = new(
            variable.Entry,
            flag,
            _binder.IsUnsound(start.Value),
            _binder.IsUnsound(loaded.Value),
            flag,
            flag
        );
        BoundFormula source = (start.Value.IsKnown ? loaded : start) with { Value = flag, Readings = [] };
        _variables[_startFlags[variable.Value] = flag] = (kept, [new(source, new(flag, table, TallyKind.LastingFlag))]);
    }

    private IEnumerable<Op> ThroughVariables(Op op) =>
        _variables.TryGetValue(op, out (Variable Variable, Fault[]) kept)
            ? [kept.Variable.Next, kept.Variable.Start, kept.Variable.Loaded, _startFlags.GetValueOrDefault(op, op)]
            : op.Operands;

    private bool IsInstance(Op op) =>
        _variables.TryGetValue(op, out (Variable Variable, Fault[]) kept) && kept.Variable.IsInstance;

    /// <summary>Whether it is a variable that must settle. An instance has nothing to forget.</summary>
    private bool Changes(Op op) => op is { Operation: Operation.Variable, Subject: Definition } && !IsInstance(op);

    private bool IsRemainder(Op op) =>
        op is { Operation: Operation.Mod, ReadsSuccess: false, Operands: [_, Op divisor] }
        && Op.Closure([divisor]).All(read => read.IsKnown || read.Operation.IsFunction() || IsInstance(read))
        && Op.Closure([op]).Count(Changes) == 1;

    private Watch WatchOf(Op seen)
    {
        if (_watches.TryGetValue(seen, out Watch? watch))
            return watch;

        Variable variable = _variables[Op.Closure([seen]).First(Changes)].Variable;
        Op value = seen == variable.Value ? seen : _binder.Sound(seen);
        Op[] reads = Op.Closure([_binder.Bind(variable.Entry, variable.Value.Table).Value]);
        Op[] behind = Op.Closure([seen], ThroughVariables);
        return _watches[seen] = new(
            variable,
            new(value, seen.Table),
            new(_binder.Graph.Apply(Operation.Multiply, value, value), seen.Table),
            Array.FindAll(reads, op => op.Operation.IsDraw()),
            KeepsItself: reads.Contains(seen)
        )
        {
            ReadsInstance = behind.Any(IsInstance),
            ReadsNodes = behind.Any(op => op.Subject is NodeInput),
        };
    }
}
