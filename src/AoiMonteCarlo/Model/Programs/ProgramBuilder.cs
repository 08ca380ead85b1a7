using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Checks every formula of a scenario under one policy, and puts together what a run needs of them.</summary>
internal sealed class ProgramBuilder
{
    private static readonly string[] TracedNames =
    [
        "age",
        "queue",
        "battery",
        NodeValues.Wait,
        NodeValues.Send,
        "delivered",
    ];

    private readonly Binder _binder;
    private readonly Graph _graph;
    private readonly int[] _tables;
    private readonly VariableBinder _variables;

    /// <inheritdoc cref="Binder(Outline, IReadOnlyList{Definition})"/>
    /// <exception cref="ExperimentException">A formula has a mistake.</exception>
    public ProgramBuilder(Outline outline, IReadOnlyList<Definition> rules)
    {
        _binder = new(outline, rules);
        _graph = _binder.Graph;
        _tables = [.. Enumerable.Range(0, outline.Tables.Count)];
        foreach (int table in rules.Count > 0 ? _tables : [])
        {
            string name = outline.Tables[table].Name;
            if (_binder.RuleOf(table) is null)
                throw rules[0]
                    .Value.Refuse(
                        $"this policy has no rule for '{name}', and every node needs one. "
                            + $"Add {name}.{_binder.Form}, or a bare {_binder.Form} for the rest."
                    );
        }

        // The rules come first, so that a cycle through one is told from there.
        foreach (int table in rules.Count > 0 ? _tables : [])
            _binder.Bind(_binder.RuleOf(table)!, table);

        _variables = new(_binder);
    }

    /// <param name="isTraced">Whether to keep the state of every slot.</param>
    /// <param name="minimizes">Whether the policy rests on the objective.</param>
    public SlotProgram Build(bool isTraced, bool minimizes = false)
    {
        BoundFormula[] rules =
        [
            .. _binder.Form is null ? [] : _tables.Select(table => _binder.Bind(_binder.RuleOf(table)!, table)),
        ];
        Op[]? scores = _binder.Form is null or NodeValues.Send ? null : [.. rules.Select(Score)];
        Op[]? wishes = _binder.Form == NodeValues.Send ? [.. _tables.Select(table => _binder.Wish(table))] : null;
        FollowingKey[] keys = Keys();
        Fault[] faults = [.. keys.Select(key => key.Fault), .. rules.Select(FaultOfRule)];
        Definition[] goals = minimizes && _binder.Outline.Objective is Definition objective ? [objective] : [];
        IEnumerable<BoundFormula> decisive = faults
            .Select(fault => fault.Source)
            .Concat(goals.Select(goal => _binder.Bind(goal, Op.Scenario)));
        Dependencies policy = _variables.DependenciesOf(decisive.Select(formula => formula.Value), faults);
        Op? shortcut = null;
        if (scores is not null && !_binder.Outline.IsNetwork)
            (wishes, shortcut) = new TwoNodeChoice(_binder).Choose(Array.ConvertAll(rules, rule => rule.Value));

        MetricBinder ofMetrics = new(_binder, _variables);
        TypedMetric[] metrics =
        [
            .. _binder.Metrics.All.SelectMany(metric => ofMetrics.Bind(metric.Definition, metric.Table)),
        ];
        // A trace must not warm up for longer than its run does, so it waits for no further variable.
        Dependencies traced = _variables.DependenciesOf(
            isTraced ? _variables.Variables.Select(variable => variable.Value) : [],
            []
        ) with
        {
            Watches = [],
        };
        Dependencies[] allDependencies = [policy, traced, .. metrics.Select(metric => metric.Dependencies)];
        HashSet<Op> read = [.. allDependencies.SelectMany(dependencies => dependencies.Ops)];
        (string Name, Tally Value)[] shown = isTraced ? [.. Shown()] : [];
        SlotProgram program = new()
        {
            Outline = _binder.Outline,
            Wishes = wishes,
            Shortcut = shortcut,
            Sends = _binder.Form == NodeValues.Send ? [.. _tables.Select(table => _binder.Send(table))] : null,
            Scores = scores,
            Keys = keys,
            Policy = policy,
            Traced = traced,
            Behaviour = Behaviour(keys.Select(key => key.Entry).Concat(goals)),
            Variables = [.. _variables.Variables.Where(variable => read.Contains(variable.Value))],
            Metrics = metrics,
            Tallies =
            [
                .. metrics
                    .SelectMany(Tallies)
                    .Concat(allDependencies.SelectMany(Tallies))
                    .Concat(keys.Select(key => key.Control).OfType<Tally>())
                    .Concat(shown.Select(each => each.Value))
                    .Distinct(),
            ],
            Shown = shown,
            Needs = [.. _binder.Needs.DistinctBy(need => (need.Node, need.MustBeAlone))],
        };
        Extent[] extents = Extents.Of(_graph, program);
        IEnumerable<Tally> ofExtents = extents
            .SelectMany(extent => new[] { extent.Least, extent.Largest })
            .OfType<Tally>();
        return program with { Extents = extents, Tallies = [.. program.Tallies.Union(ofExtents)] };
    }

    private static IEnumerable<Tally> Tallies(TypedMetric metric) =>
        new[]
        {
            metric.Sum,
            metric.Count,
            metric.Magnitudes?.Squares,
            metric.Magnitudes?.Least,
            metric.Magnitudes?.Largest,
        }
            .Concat(metric.Magnitudes?.Terms ?? [])
            .Concat(metric.Conditions.SelectMany(condition => new[] { condition.Count, condition.Margin }))
            .OfType<Tally>();

    private static IEnumerable<Tally> Tallies(Dependencies dependencies) =>
        [
            .. dependencies.Faults.Select(fault => fault.Flag),
            .. dependencies.Watches.SelectMany(watch => new[] { watch.Sum, watch.Squares }),
        ];

    /// <summary>The two-node trace reads its state from the slot loop itself.</summary>
    private IEnumerable<(string, Tally)> Shown()
    {
        foreach (int table in _tables.Prepend(Op.Scenario))
        {
            TableOutline? nodes =
                table == Op.Scenario || !_binder.Outline.IsNetwork ? null : _binder.Outline.Tables[table];
            IEnumerable<string> names = nodes is null ? [] : TracedNames.Intersect(NodeValues.NamesOf(nodes));
            foreach (string name in names.Where(name => name != NodeValues.Wait || nodes!.HasBuffer))
                yield return (name, new(_binder.BuiltIn.Read(table, name), table, TallyKind.Latest));

            foreach (
                Variable variable in _variables.Variables.Where(variable =>
                    variable.Value.Table == table && !variable.IsFlag
                )
            )
                yield return (variable.Entry.Name, new(variable.Value, table, TallyKind.Latest));
        }
    }

    private FollowingKey[] Keys()
    {
        FollowingKey[] keys = _binder.Keys.All();
        if (keys.Length == 0)
            return keys;
        Ranges ranges = _variables.RangesOf(_variables.DependenciesOf(keys.Select(key => key.Value), []));
        return Array.ConvertAll(keys, key => ranges[key.Value].IsTruth ? key : _binder.Keys.WithControl(key));
    }

    private Op Score(BoundFormula rule, int table)
    {
        Op sound = _graph.Apply(Operation.Not, _graph.Apply(Operation.Fails, rule.Value));
        Op counts = _graph.Apply(Operation.And, _binder.Keys.CanSend(table), sound);
        return _graph.Apply(Operation.If, counts, rule.Value, _graph.Number(double.NegativeInfinity));
    }

    /// <summary>The rule of a node that cannot send does not count.</summary>
    private Fault FaultOfRule(BoundFormula rule, int table)
    {
        Op fails = _graph.Apply(Operation.Fails, rule.Value);
        if (!_binder.Outline.IsNetwork)
            fails = new TwoNodeChoice(_binder).InEitherSet(fails, table);

        return new(
            rule,
            new(_graph.Apply(Operation.And, _binder.Keys.CanSend(table), fails), table, TallyKind.LastingFlag)
        );
    }

    /// <summary>
    /// A known start enters the <c>point</c> string by its value, so only a drawn one needs what it reads.
    /// </summary>
    private Definition[] Behaviour(IEnumerable<Definition> besideRules)
    {
        Definition[] roots = [.. _tables.Select(_binder.RuleOf).OfType<Definition>(), .. besideRules];
        HashSet<Definition> found = Closure(roots, _binder.ReadBy);
        if (_variables.Variables.Any(variable => variable.IsDrawn && found.Contains(variable.Entry)))
            found = Closure(roots, entry => _binder.ReadBy(entry).Concat(_binder.ReadAtStart(entry)));

        return [.. found.OrderBy(entry => entry.Section).ThenBy(entry => entry.Key, StringComparer.Ordinal)];
    }

    private static HashSet<Definition> Closure(Definition[] roots, Func<Definition, IEnumerable<Definition>> reads)
    {
        HashSet<Definition> found = [];
        Stack<Definition> open = new(roots);
        while (open.TryPop(out Definition? entry))
        {
            foreach (Definition read in found.Add(entry) ? reads(entry) : [])
                open.Push(read);
        }

        return found;
    }
}
