using AoiMonteCarlo.Language;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Model;

/// <summary>
/// The sets of senders that a score with <c>success</c> chooses among, in the order that breaks ties.
/// </summary>
/// <param name="Members">By table.</param>
internal sealed record Candidates(int[][] Sets, Member[][] Members);

/// <summary>A program at one point: its nodes, its known values, and where each of its totals is.</summary>
internal sealed class ProgramPoint
{
    private readonly IKnownValues _known;
    private readonly int[] _firstNodes;
    private readonly Dictionary<Tally, int> _firstTotals = [];

    public ProgramPoint(SlotProgram program, IKnownValues known)
    {
        (Program, _known) = (program, known);
        _firstNodes = new int[program.Outline.Tables.Count + 1];
        for (int table = 0; table < program.Outline.Tables.Count; table++)
            _firstNodes[table + 1] = _firstNodes[table] + known.Count(table);

        foreach (Tally tally in program.Tallies.Where(tally => _firstTotals.TryAdd(tally, Totals)))
            Totals += Count(tally.Table);
    }

    public SlotProgram Program { get; }

    /// <summary>How many totals the tallies take.</summary>
    public int Totals { get; }

    /// <summary>How many candidates a network policy of scores may take. Above 1, each is one node.</summary>
    public int MostTaken { get; private init; }

    /// <summary>Null unless a network's score reads <c>success</c>.</summary>
    public Candidates? Candidates { get; private init; }

    public KnownOps Known => field ??= new KnownOps(_known, Candidates?.Members).Including(Ops);

    /// <summary>What each op can be at this point.</summary>
    public Ranges Ranges => field ??= new(Ops, Program.Variables, (op, range) => op.IsKnown ? RangeOf(op) : range);

    private Op[] Ops => field ??= Program.Ops;

    /// <summary>The nodes of a table. The scenario counts as one.</summary>
    public int Count(int table) => table == Op.Scenario ? 1 : _firstNodes[table + 1] - _firstNodes[table];

    /// <summary>The place of a table's first node among all nodes.</summary>
    public int FirstNode(int table) => table == Op.Scenario ? 0 : _firstNodes[table];

    /// <summary>The place of a node's tally among the formulas' totals.</summary>
    public int TotalOf(Tally tally, int place) => _firstTotals[tally] + place;

    /// <summary>A node's table, and its place there.</summary>
    public (int Table, int Place) Locate(int node)
    {
        int table = Array.FindLastIndex(_firstNodes, first => first <= node);
        return (table, node - _firstNodes[table]);
    }

    /// <summary>The same point under a network's policy of scores.</summary>
    public ProgramPoint Choosing(int mostTaken, Candidates? candidates) =>
        new(Program, _known) { MostTaken = mostTaken, Candidates = candidates };

    /// <summary>The same point with more totals kept.</summary>
    public ProgramPoint Keeping(IEnumerable<Tally> tallies) =>
        new(Program with { Tallies = [.. Program.Tallies.Union(tallies)] }, _known)
        {
            MostTaken = MostTaken,
            Candidates = Candidates,
        };

    /// <summary>The values of a known op over all nodes.</summary>
    public Interval RangeOf(Op known) => Known[known].Select(Interval.Of).Aggregate((all, one) => all.Union(one));

    /// <summary>A known op for a node of a table. An op of another table stands in with its first node.</summary>
    public double KnownFor(Op known, int table, int place) => Known.At(known, known.Table == table ? place : 0);

    /// <inheritdoc cref="KnownOps.Given"/>
    public double[] ValueGiven(Op value, Func<Op, double[]?> given) => new KnownOps(_known).Given(value, given);

    /// <summary>A variable's start at each node of its table, from a uniform draw for each stream.</summary>
    public double[] Drawn(Op start, Func<StreamId, double> uniform)
    {
        KnownOps values = new(_known);
        return values.Given(start, op => op.IsKnown ? Known[op]
            : op.Subject is DrawName name ? Draws(op, name)
            : null);

        double[] Draws(Op draw, DrawName name) =>
            [
                .. from place in Enumerable.Range(0, Count(draw.Table))
                let drawn = uniform(name.StreamAt(FirstNode(draw.Table) + place))
                select draw.Operands is [Op chance] ? Toss(values.At(chance, place), drawn) : drawn,
            ];

        static double Toss(double heads, double drawn) =>
            Probability.Range.Contains(heads) ? Convert.ToDouble(drawn < heads) : double.NaN;
    }

    /// <summary>The mean slots between the rarest heads or tails of the coins among some ops, or 0.</summary>
    public double SlotsPerRareToss(IEnumerable<Op> ops, int table, int place) =>
        ops.Where(op => op.KnownChance is { ReadsSuccess: false })
            .Select(coin => KnownFor(coin.KnownChance!, table, place))
            .Select(chance => chance is > 0 and < 1 ? 1 / Math.Min(chance, 1 - chance) : 0)
            .Append(0)
            .Max();
}
