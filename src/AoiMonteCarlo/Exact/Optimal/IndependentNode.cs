using System.Numerics;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Finds a node that meets the others only in who may send: it moves by its own parts and draws, and the cost is its
/// own plus theirs. A step of the whole is then the product of its step and theirs.
/// </summary>
internal sealed class IndependentNode(ActionSet actions, int node)
{
    private readonly StateSpace _space = actions.Space;
    private readonly List<Cell> _cells = actions.Space.Tape.Cells;

    /// <summary>The last such node that has a part, or null.</summary>
    public static int? In(ActionSet actions)
    {
        StateSpace space = actions.Space;
        if (!(actions.Sets.Max(BitOperations.PopCount) <= space.Model.Network.Capacity))
            return null;
        return space
            .Parts.Select(part => (int?)part.Node)
            .Distinct()
            .LastOrDefault(node =>
                node != StatePart.NoNode && new IndependentNode(actions, node!.Value).IsIndependent()
            );
    }

    private bool IsIndependent()
    {
        (HashSet<int> own, HashSet<int> others) = (Moving(isOwn: true), Moving(isOwn: false));
        return !own.Overlaps(others)
            && own.All(cell => OwnerOf(cell) is null || OwnerOf(cell) == node)
            && others.All(cell => OwnerOf(cell) != node)
            && !_space.Reads.Compared.Exists(parts => parts.Any(part => part.Node == node))
            && (actions.Formula is not int cost || IsSumOfBoth(cost));
    }

    /// <summary>The cells that change in a run, on which the keys and variables of one side rest.</summary>
    private HashSet<int> Moving(bool isOwn)
    {
        IEnumerable<int> keys = _space
            .Keys.Where(key => key.Key.Node == node == isOwn)
            .SelectMany(key => new[] { key.Value.Value, key.Value.Happens });
        IEnumerable<int> nexts = _space.Tape.Nexts.Where(
            (_, variable) => _space.Tape.Variables[variable].Node == node == isOwn
        );
        return [.. _space.Tape.Closure(keys.Concat(nexts), through: _ => true).Where(cell => !IsKnown(cell))];
    }

    private bool IsSumOfBoth(int cost) =>
        _space
            .Tape.Closure([cost], IsLinear)
            .Where(term => !IsLinear(_cells[term]))
            .All(term =>
                _space
                    .Tape.Closure([term], through: _ => true)
                    .Select(OwnerOf)
                    .OfType<int>()
                    .DistinctBy(owner => owner == node)
                    .Count() <= 1
            );

    private bool IsLinear(Cell cell) =>
        cell.Operation switch
        {
            Operation.Add or Operation.Subtract or Operation.Negate => true,
            Operation.Multiply => IsKnown(cell.A) || IsKnown(cell.B),
            Operation.Divide => IsKnown(cell.B),
            _ => false,
        };

    private bool IsKnown(int cell) => _cells[cell].Lifetime == Lifetime.Run;

    /// <summary>Null for a cell that is neither an input nor a variable.</summary>
    private int? OwnerOf(int cell) =>
        _cells[cell].Operation == Operation.Input ? _cells[cell].Owner : _space.Tape.PartAt(cell)?.Node;
}
