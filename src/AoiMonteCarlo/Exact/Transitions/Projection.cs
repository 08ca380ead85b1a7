using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Maps a state to the one that stands for it in a smaller process. Some parts keep their first values, and alike nodes
/// are lumped: they are put in order of their parts, the highest first.
/// </summary>
internal sealed class Projection
{
    private readonly (int Place, double Value)[] _frozen;
    private readonly (int Node, int First)[][] _alike;
    private readonly int[] _widths;

    /// <param name="alike">Sets of nodes that have the same parts.</param>
    public Projection(StateSpace space, Cutoffs cutoffs, Func<StatePart, bool> isFrozen, int[][] alike)
    {
        double[] start = space.StateAt(space.Model.Start);
        cutoffs.Keep(start);
        _frozen = [.. start.Index().Where(at => isFrozen(space.Parts[at.Index]))];
        _alike = Array.ConvertAll(alike, nodes => Array.ConvertAll(nodes, node => (node, space.PlacesOf(node)[0])));
        _widths = Array.ConvertAll(alike, nodes => space.PlacesOf(nodes[0]).Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Freeze(Span<double> state)
    {
        foreach ((int place, double value) in _frozen)
            state[place] = value;
    }

    /// <summary>An insertion sort, which keeps nodes with equal parts in their order.</summary>
    /// <param name="nodes">By node, whose parts stand there. It is sorted along, and may be empty.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lump(Span<double> state, Span<int> nodes)
    {
        for (int set = 0; set < _alike.Length; set++)
        {
            for (int sorted = 1; sorted < _alike[set].Length; sorted++)
            {
                int at = sorted;
                while (at > 0 && SwapIfHigher(state, nodes, _alike[set][at], _alike[set][at - 1], _widths[set]))
                    at--;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool SwapIfHigher(
        Span<double> state,
        Span<int> nodes,
        (int Node, int First) later,
        (int Node, int First) earlier,
        int width
    )
    {
        Span<double> one = state.Slice(later.First, width);
        Span<double> other = state.Slice(earlier.First, width);
        int part = 0;
        while (part < width && one[part] == other[part])
            part++;
        if (part == width || one[part] < other[part])
            return false;
        for (; part < width; part++)
            (one[part], other[part]) = (other[part], one[part]);
        if (!nodes.IsEmpty)
            (nodes[later.Node], nodes[earlier.Node]) = (nodes[earlier.Node], nodes[later.Node]);
        return true;
    }
}
