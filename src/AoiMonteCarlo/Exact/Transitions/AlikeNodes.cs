using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>Finds the nodes that the model, its policy's formulas and some metrics cannot tell apart.</summary>
internal sealed class AlikeNodes
{
    private readonly ChainModel _model;

    // The values of a table's nodes that formulas take as known, and the nodes that a formula names.
    private readonly Op[] _known;
    private readonly HashSet<int> _named;
    private readonly HashSet<int> _tablesRead;

    public AlikeNodes(ChainModel model, Metric[] metrics)
    {
        _model = model;
        Dependencies[] all =
        [
            .. metrics
                .Select(metric => metric.Typed?.Dependencies)
                .Append(model.Formulas?.Program.Policy)
                .OfType<Dependencies>()
                .Distinct(),
        ];
        Op[] changing = [.. all.SelectMany(each => each.Ops).Where(op => !op.IsKnown).Distinct()];
        IEnumerable<Op> ofVariables =
            from variable in model.Formulas?.Program.Variables ?? []
            where changing.Contains(variable.Value)
            from op in new[] { variable.Start, variable.Loaded, variable.Next }
            select op;
        Op[] read = [.. changing.SelectMany(op => op.Operands), .. all.SelectMany(each => each.Values), .. ofVariables];
        _known = [.. read.Where(op => op.IsKnown && op.Table != Op.Scenario).Distinct()];
        _named =
        [
            .. from op in changing
            where op.Operation == Operation.At
            let node = (NodePlace)op.Subject!
            select StatePart.NodeAt(model.Formulas!, node.Table, node.Place),
        ];
        _tablesRead =
        [
            .. changing.Concat(_known).Select(op => op.Table),
            .. changing.Select(op => op.Subject).OfType<NodePlace>().Select(nodes => nodes.Table),
        ];
    }

    /// <summary>Each in rising order. A node that is like no other has a set of its own.</summary>
    public int[][] Sets =>
        [
            .. Enumerable
                .Range(0, _model.Nodes.Count)
                .GroupBy(node => First(node, AreAlike), (_, nodes) => nodes.ToArray()),
        ];

    /// <summary>
    /// The same metric of the first node that starts and is treated as this one's is, or else itself.
    /// </summary>
    public Metric FirstTwin(Metric metric, Metric[] among, ChainPolicy policy)
    {
        if (metric.Node == Metric.WholeSystem || metric.Node >= _model.Nodes.Count)
            return metric;
        int first = First(metric.Node, (one, other) =>
            policy.TreatsAlike(one, other)
            && AreAlike(one, other)
            && _model.Start.Levels[one] == _model.Start.Levels[other]
        );
        return Array.Find(among, twin => twin.IsSameAt(first, metric)) ?? metric;
    }

    private static int First(int node, Func<int, int, bool> areAlike) =>
        Enumerable.Range(0, node).FirstOrDefault(earlier => areAlike(earlier, node), node);

    private bool AreAlike(int node, int other) =>
        _model.Network.Pair is null && KeysOf(node) == KeysOf(other) && HaveSameFormulas(node, other);

    private Keys KeysOf(int index)
    {
        NetworkNode node = _model.Nodes[index];
        return new(
            node.Kind,
            node.KnownRate,
            node.KnownSuccess,
            node.OnMains,
            node.Capacity,
            node.Weight,
            node.Buffer,
            node.Link
        );
    }

    private bool HaveSameFormulas(int node, int other)
    {
        if (_model.Formulas is not ProgramPoint formulas)
            return true;
        ((int table, int place), (int otherTable, int otherPlace)) = (formulas.Locate(node), formulas.Locate(other));
        if (table != otherTable)
            return !formulas.Program.MovesNodes && !_tablesRead.Overlaps([table, otherTable]);
        return !_named.Overlaps([node, other])
            && _known
                .Where(op => op.Table == table)
                .All(op => formulas.Known.At(op, place) == formulas.Known.At(op, otherPlace));
    }

    private readonly record struct Keys(
        NodeKind Kind,
        double? Rate,
        double? Success,
        bool OnMains,
        int? Capacity,
        double Weight,
        UpdateBuffer? Buffer,
        Link Link
    );
}
