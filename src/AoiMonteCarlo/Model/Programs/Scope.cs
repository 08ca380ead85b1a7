using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Gives one formula's names and draws their meaning, at the nodes of one table or for the scenario.</summary>
internal sealed class Scope(Binder binder, Formula formula, int table, FormulaContext context)
    : Translator(binder.Graph)
{
    private readonly HashSet<string> _read = [];

    /// <inheritdoc cref="BoundFormula.Readings"/>
    public List<Reading> Readings { get; } = [];

    private Outline Outline => binder.Outline;

    private ArrayReader Arrays => new(Outline, formula.Text);

    /// <summary>Whether this is the inside of a function over nodes.</summary>
    private bool IsInner { get; init; }

    private bool IsInFactor { get; init; }

    protected override Op Name(NameSyntax name)
    {
        if (context.IsKey && ReferenceEquals(name, formula.Tree) && Arrays.Find(name) is not null)
            return Entry(new(name.Span, name, [new NameSyntax(name.Span, [KnownName.Place], KnownName.Place)]));

        Op value = Resolve(name);
        if (context.IsStart && Op.Closure([value]).Any(op => op.Operation == Operation.Input))
            throw NameAdvice.TooLate(name, value.Time, FormulaContext.BeforeRun, "");
        if (value.Time > context.Latest)
            throw NameAdvice.TooLate(
                name,
                value.Time,
                context,
                table == Op.Scenario ? "" : Outline.Tables[table].Name + "."
            );

        if (value.ReadsSuccess && !context.MayReadSuccess)
            throw NameAdvice.MisplacedSuccess(name.Span);

        if (value.Operation != Operation.Number)
            Note(new(string.Join('.', [.. name.Parts[..^1], name.Typed]), value));

        return value;
    }

    protected override Op Special(Syntax syntax)
    {
        if (syntax is IndexSyntax entry)
            return Entry(entry);
        if (syntax is not CallSyntax call)
            throw FormulaException.Replace(
                formula.Text,
                syntax.Span,
                "only choice takes a whole row or column. A node's own entry has the index i.",
                KnownName.Place
            );

        Operation operation = Functions.Called(call)?.Operation ?? throw UnknownCall(call);
        return operation.IsDraw() ? Draw(call)
            : operation == Operation.Number ? Graph.Number(Arrays.Measured(call).Rows)
            : Over(operation, call);
    }

    protected override Op Pick(Op place, Op[] values)
    {
        int last = values.Length;
        string rule = $"pick takes a whole number from 1 to {Numbers.Text(last)}";
        Readings.Add(new("", place, number => number >= 1 && number <= last && double.IsInteger(number), rule));
        return base.Pick(place, values);
    }

    private Op Entry(IndexSyntax entry)
    {
        NumberArray array = Arrays.Indexed(entry, () => IsValue(entry.Array));
        Op[] indices = Array.ConvertAll(entry.Indices, Translate);
        foreach ((int dimension, Op index) in indices.Index())
            Readings.Add(new("", index, number => array.Takes(dimension, number), array.Rule(dimension)));

        return Graph.Entry(array, indices[0], indices.ElementAtOrDefault(1) ?? Graph.Number(1));
    }

    private NameSyntax Meant(NameSyntax name) =>
        name with
        {
            Parts = [.. name.Parts[..^1], Spelling.Meant(name.Typed, Outline.DeclaredNames)],
        };

    private bool IsValue(NameSyntax name) =>
        Meant(name).Parts is [string bare]
            ? Bare(bare, name.Span) is not null
            : binder.Nodes.Find(name.Parts[0], name.Span) is not null;

    private void Note(Reading reading)
    {
        if (reading.IsAllowed is not null ? !Readings.Contains(reading) : _read.Add(reading.Name))
            Readings.Add(reading);
    }

    private Op Resolve(NameSyntax typed)
    {
        NameSyntax name = Meant(typed);
        if (new NameAdvice(binder, formula.Text, name).Capital(table) is FormulaException unclear)
            throw unclear;

        // A node that is named next is refused here, where the name could mean both.
        if (name.Parts is [NodeValues.Next, _, ..])
            binder.Nodes.Find(NodeValues.Next, name.Span);

        Op? value = name.Parts switch
        {
            [string bare] => Bare(bare, name.Span)
                ?? Average(table, bare, name.Span)
                ?? Average(Op.Scenario, bare, name.Span),
            [NodeValues.Next, string own] => NextOf(table, own, name.Span) ?? NextOf(Op.Scenario, own, name.Span),
            [string nodes, KnownName.Count] when binder.Nodes.Find(nodes, name.Span) is { Place: null } group =>
                CountOf(group),
            [string nodes, string own] => AtNode(nodes, name, other =>
                Own(other, own, name.Span) ?? Average(other, own, name.Span)
            ),
            [NodeValues.Next, string nodes, string own] => AtNode(nodes, name, other => NextOf(other, own, name.Span)),
            [string nodes, NodeValues.Next, string own] => AtNode(nodes, name, other => NextOf(other, own, name.Span)),
            _ => null,
        };
        return value ?? throw Arrays.OfName(name, table) ?? new NameAdvice(binder, formula.Text, name).Unknown(table);
    }

    private Op? Bare(string name, Range span)
    {
        if (Outline.IsOwnParameter(name))
            return Outline.Known(Graph, Op.Scenario, name, span);

        if (Functions.Constant(name) is double constant)
            return Graph.Number(constant);

        if (name == NodeValues.Senders)
            return binder.Once(name, () =>
                Join(Operation.SumOver, Enumerable.Range(0, Outline.Tables.Count), other => binder.Send(other, span))
            );

        return Own(table, name, span) ?? Own(Op.Scenario, name, span);
    }

    private Op? Own(int owner, string name, Range span)
    {
        if (binder.Named.Find(owner, name) is Definition entry)
            return entry.Section == Section.State ? binder.Variable(entry, owner) : Term(entry, owner, span);

        if (owner == Op.Scenario || !NodeValues.NamesOf(Outline.Tables[owner]).Contains(name))
            return binder.Keys.Read(owner, name, span) ?? Outline.Known(Graph, owner, name, span);
        return name switch
        {
            NodeValues.Send => binder.Send(owner, span),
            NodeValues.CanSend => binder.Keys.CanSend(owner, span),
            NodeValues.Success => binder.Keys.Success(owner, span),
            _ => binder.BuiltIn.Read(owner, name),
        };
    }

    /// <summary>A metric, where this is the objective. It hides no other name.</summary>
    private Op? Average(int owner, string name, Range span)
    {
        MetricNames metrics = new(binder, formula);
        if (!ReferenceEquals(formula, Outline.Objective?.Value) || metrics.ValueOf(owner, name) is not Op value)
            return null;

        // A factor that names a metric is not known, so its own factors need no look.
        if (!IsInFactor)
            metrics.RequireLinear(span, part => new Scope(binder, formula, table, context) { IsInFactor = true }
                    .Translate(part)
                    .IsKnown);

        return value;
    }

    private Op Term(Definition entry, int owner, Range span)
    {
        BoundFormula term = binder.Bind(entry, owner, span);
        foreach (Reading reading in owner == table || owner == Op.Scenario ? term.Readings : [])
            Note(reading);

        return term.Value;
    }

    private Op? NextOf(int owner, string name, Range span)
    {
        Op? next =
            binder.Named.Find(owner, name) is { Section: Section.State } variable ? binder.NextOf(variable, owner, span)
            : owner != Op.Scenario ? binder.BuiltIn.ReadNext(owner, name)
            : null;
        return next is not null && context.Latest < Time.SlotEnd ? throw NameAdvice.NextTooLate(span, context) : next;
    }

    private Op CountOf(Group group) =>
        group.Tables.Aggregate(Graph.Number(0), (sum, other) =>
            Graph.Apply(Operation.Add, sum, Outline.Known(Graph, other, KnownName.Count, ..)!)
        );

    private Op? AtNode(string nodes, NameSyntax name, Func<int, Op?> read)
    {
        bool isHabit =
            binder.Nodes.Find(nodes, name.Span) is null
            && ForeignSyntax.OfName(formula.Text, name.Span, name.Canonical) is not null;
        if (isHabit)
            return null;

        Group group = binder.Nodes.Require(nodes, name.Span);
        if (group.Tables is not [int other])
            throw NameAdvice.SeveralNodes(name.Span, nodes);

        Op value = read(other) ?? throw new NameAdvice(binder, formula.Text, name).Unknown(other);
        if (value.ReadsSuccess)
            throw NameAdvice.MisplacedSuccess(name.Span);

        NodePlace node = new(other, group.Place ?? 0);
        if (Outline.Tables[other].IsNumbered)
            binder.Needs.Add(new(node, MustBeAlone: group.Place is null, formula, name.Span));

        return Graph.At(node, value);
    }

    private Op Draw(CallSyntax call)
    {
        if (context.Latest == Time.BeforeRun)
            throw new FormulaException(
                call.Span,
                "this is needed before the run, and is the same in every replica. "
                    + "For a value that each replica draws, give a variable in [state] that start and no next."
            );

        Op[] arguments = [.. Arrays.Weights(call).Select(Translate)];
        DrawName name = new(context.Streams, call.Draw, IsNodesFirst: context.IsRule && call.Draw == 0 && !IsInner);
        return new Distributions(Graph, name, table, Readings).Draw(call.Name, arguments);
    }

    private Op Over(Operation operation, CallSyntax call)
    {
        Syntax first = call.Arguments[0];
        Group? group = first is NameSyntax { Parts: [string nodes] } ? binder.Nodes.Require(nodes, first.Span) : null;
        if (group is not { Place: null })
            throw new FormulaException(first.Span, $"{call.Name} takes a kind or the name of a node table first.");

        Op joined = binder.Once(call, () => Join(operation, group.Tables, AtEachNode));
        Note(new(Names.Clip(call.Canonical), joined));
        return joined;

        Op AtEachNode(int other) =>
            new Scope(binder, formula, other, context with { MayReadSuccess = false })
            {
                IsInner = true,
                IsInFactor = IsInFactor,
            }.Translate(call.Arguments[1]);
    }

    private Op Join(Operation operation, IEnumerable<int> tables, Func<int, Op> valueAt)
    {
        double ofNone = operation switch
        {
            Operation.MinOver => double.PositiveInfinity,
            Operation.MaxOver => double.NegativeInfinity,
            _ => 0,
        };
        return tables.Aggregate(Graph.Number(ofNone), (sofar, other) =>
            Graph.Over(operation, other, sofar, valueAt(other))
        );
    }

    private FormulaException UnknownCall(CallSyntax call)
    {
        if (Arrays.OfCall(call) is FormulaException indexed)
            return indexed;

        (Range span, bool isValue) = (call.Function.Span, IsValue(call.Function));
        if (
            ForeignFunctions.Advice(call) is string advice
            && !Outline.DeclaredNames.Contains(Meant(call.Function).Canonical)
        )
            return new(span, advice);
        if (isValue && call.Arguments is [NameSyntax { Canonical: "t" }] && Bare("t", span) is null)
            return FormulaException.Replace(
                formula.Text,
                call.Span,
                "a name is its value in this slot.",
                formula.Text[span]
            );

        if (isValue && call.Arguments.Length == 1)
            return FormulaException.Replace(formula.Text, span, ForeignSyntax.Product, formula.Text[span] + "*");

        if (Functions.Find(call.Name) is Function function)
            return new(call.Span, $"this function is written {function.Usage}.");

        string suggestion = Names.Suggest(call.Name, Functions.Names);
        string all = suggestion.Length > 0 ? suggestion : $" There are {string.Join(", ", Functions.Names)}.";
        return new(span, $"there is no function '{Names.Clip(call.Name)}'.{all}");
    }
}
