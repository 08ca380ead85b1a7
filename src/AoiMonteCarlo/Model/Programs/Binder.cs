using System.Runtime.CompilerServices;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Checks a scenario's entries under one policy, each when it is first read, and so finds any cycle.</summary>
internal sealed class Binder
{
    private readonly Entries? _rules;
    private readonly Dictionary<Entry, BoundFormula> _bound = [];
    private readonly SearchPath<Entry> _path;
    private readonly Dictionary<object, Op> _joined = [];
    private readonly Dictionary<Definition, HashSet<Definition>> _reads = [];

    // A copy of each variable, under which what its start reads is kept apart from what its next value does.
    private readonly Dictionary<Definition, Definition> _starts = [];

    /// <param name="rules">A typed policy's rules, which are all of one form. None for any other policy.</param>
    public Binder(Outline outline, IReadOnlyList<Definition> rules)
    {
        Outline = outline;
        _path = new("these", Title);
        Nodes = new(outline.Tables);
        BuiltIn = new(Graph, outline);
        Keys = new(this);
        Named = new(outline.Definitions.Where(entry => entry.Section != Section.Metrics), Nodes);
        Metrics = new(outline.Definitions.Where(entry => entry.Section == Section.Metrics), Nodes);
        _rules = rules.Count > 0 ? new(rules, Nodes) : null;
        Form = rules.Count > 0 ? rules[0].Name : null;
    }

    public Graph Graph { get; } = new();

    public Outline Outline { get; }

    public NodeNames Nodes { get; }

    public NodeValues BuiltIn { get; }

    public FollowingKeys Keys { get; }

    /// <summary>The terms and the variables.</summary>
    public Entries Named { get; }

    public Entries Metrics { get; }

    /// <summary><c>send</c> or <c>score</c>, or null if the policy is not typed.</summary>
    public string? Form { get; }

    public List<NodeNeed> Needs { get; } = [];

    /// <summary>The terms, variables and rules that an entry names.</summary>
    public IEnumerable<Definition> ReadBy(Definition entry) => _reads.GetValueOrDefault(entry) ?? [];

    /// <summary>
    /// What is worked out over nodes is the same for every table that reads it, so it is checked once.
    /// </summary>
    public Op Once(object identity, Func<Op> make) =>
        _joined.GetValueOrDefault(identity) ?? (_joined[identity] = make());

    /// <summary>The names that a table's nodes have, or the scenario.</summary>
    public IEnumerable<string> NamesOf(int table)
    {
        string[] builtIn = table == Op.Scenario ? [NodeValues.Senders] : NodeValues.NamesOf(Outline.Tables[table]);
        return Named.NamesOf(table).Concat(builtIn).Concat(Outline.KnownNames(table));
    }

    public Definition? RuleOf(int table) => _rules?.Find(table, Form!) ?? _rules?.Find(Op.Scenario, Form!);

    /// <exception cref="ExperimentException">The formula has a mistake.</exception>
    public BoundFormula Bind(Formula formula, int table, FormulaContext context)
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw formula.Refuse($"too many formulas read each other in a row. Write some of them as one.");

        try
        {
            Nodes.RefuseHyphens(formula.Text);
            Scope scope = new(this, formula, table, context);
            return new(formula, scope.Translate(formula.Tree), scope.Readings);
        }
        catch (FormulaException mistake)
        {
            throw formula.Refuse(mistake);
        }
    }

    /// <summary>
    /// A term, a rule, a key or a variable's next value. <paramref name="span"/> is where it is read.
    /// </summary>
    /// <exception cref="FormulaException">It is read by something that it reads.</exception>
    public BoundFormula Bind(Definition entry, int table, Range span = default)
    {
        NoteRead(entry);
        Entry at = new(table, entry);
        if (_bound.TryGetValue(at, out BoundFormula? bound))
            return bound;

        if (_path.CycleThrough(at) is string cycle)
            throw new FormulaException(span, cycle);

        _path.Enter(at);
        _reads.TryAdd(entry, []);
        bound = _bound[at] = Bind(entry.Value, table, UseOf(entry));
        _path.Leave();
        return bound;
    }

    /// <summary>The terms and variables that a variable's start and its loaded value name.</summary>
    public IEnumerable<Definition> ReadAtStart(Definition entry) =>
        _starts.TryGetValue(entry, out Definition? start) ? ReadBy(start) : [];

    /// <summary>A variable's start or its loaded value.</summary>
    public BoundFormula BindStart(Definition entry, Formula formula, int table)
    {
        if (!_starts.TryGetValue(entry, out Definition? start))
            _reads[start = _starts[entry] = entry with { }] = [];

        string streams = $"state.{entry.Key}.{(ReferenceEquals(formula, entry.Start) ? "start" : "loaded")}";
        _path.Enter(new(table, start));
        BoundFormula bound = Bind(formula, table, new(Time.SlotStart, Streams: streams) { IsStart = true });
        _path.Leave();
        return bound;
    }

    /// <summary>A variable's value at the start of the slot.</summary>
    public Op Variable(Definition entry, int table)
    {
        NoteRead(entry);
        return Graph.Leaf(Operation.Variable, entry, table, Time.SlotStart);
    }

    /// <summary>A variable keeps its value where the next goes wrong, so that one fault does not spread.</summary>
    public Op NextOf(Definition entry, int table, Range span = default)
    {
        Op next = Bind(entry, table, span).Value;
        return Graph.Apply(Operation.If, IsUnsound(next), Variable(entry, table), next);
    }

    /// <summary>Whether a node sends. Under rules of that form it is known as soon as all that they read is.</summary>
    public Op Send(int table, Range span = default)
    {
        if (Form != NodeValues.Send)
            return BuiltIn.Read(table, NodeValues.Send);

        return Graph.Apply(Operation.And, Keys.CanSend(table, span), Wish(table, span));
    }

    /// <summary>Whether a node's rule says that it sends. One that goes wrong says no.</summary>
    public Op Wish(int table, Range span = default)
    {
        Op rule = Bind(RuleOf(table)!, table, span).Value;
        return Graph.Apply(Operation.If, Graph.Apply(Operation.Fails, rule), Graph.Number(0), rule);
    }

    /// <summary>Whether a value is NaN or infinite. Just those give NaN when taken from themselves.</summary>
    public Op IsUnsound(Op value) => Graph.Apply(Operation.Fails, Graph.Apply(Operation.Subtract, value, value));

    /// <summary>A value, or 0 where it is unsound.</summary>
    public Op Sound(Op value) => Graph.Apply(Operation.If, IsUnsound(value), Graph.Number(0), value);

    private static FormulaContext UseOf(Definition entry) =>
        entry.Section switch
        {
            Section.Terms => new(Time.SlotEnd, MayReadSuccess: true, "terms." + entry.Key),
            Section.State => new(Time.SlotEnd, MayReadSuccess: false, "state." + entry.Key),
            Section.Metrics => new(Time.SlotEnd, MayReadSuccess: false, "metrics." + entry.Key),
            Section.Nodes => new(Time.SlotStart, MayReadSuccess: false, "nodes." + entry.Key) { IsKey = true },
            _ => new(Time.SlotStart, MayReadSuccess: entry.Name != NodeValues.Send, "policies." + entry.Key)
            {
                IsRule = true,
            },
        };

    private void NoteRead(Definition entry)
    {
        if (_path.Open is [.., Entry reader])
            _reads[reader.Definition].Add(entry);
    }

    private string Title(Entry read)
    {
        string owner = read.Table == Op.Scenario ? "" : Outline.Tables[read.Table].Name + ".";
        return (read.Definition.Section == Section.State ? NodeValues.Next + "." : "") + owner + read.Definition.Name;
    }
}
