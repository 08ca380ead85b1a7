using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Puts states between which much probability flows into small groups, the states of a coarser chain.
/// </summary>
internal sealed class Aggregates
{
    // A chain of a quarter the size can be visited twice for half the work.
    private const int GroupSize = 4;

    // A flow into a state that is under this share of its largest does not tie the two together.
    private const double StrongShare = 0.25;

    private const int None = -1;

    private readonly SparseRows _into;
    private readonly double[] _mass;

    private Aggregates(SparseRows into, double[] mass) => (_into, _mass, GroupOf) = (into, mass, new int[into.Count]);

    public int[] GroupOf { get; }

    public int Count { get; private set; }

    /// <summary>Every group has at least two states.</summary>
    /// <param name="into">The steps into each state of an irreducible chain.</param>
    /// <param name="mass">A guess at its distribution.</param>
    public static Aggregates Of(SparseRows into, double[] mass)
    {
        Aggregates aggregates = new(into, mass);
        Array.Fill(aggregates.GroupOf, None);

        // Likely states come first. A rare one between two modes would draw both into its group.
        int[] seeds = [.. Enumerable.Range(0, into.Count)];
        Array.Sort(Array.ConvertAll(mass, each => -each), seeds);
        foreach (int state in seeds)
        {
            if (aggregates.GroupOf[state] == None)
                aggregates.GrowFrom(state);
        }

        return aggregates;
    }

    /// <summary>The states, a group after another, and where each group begins.</summary>
    public (int[] States, int[] Starts) Members()
    {
        int[] starts = new int[Count + 1];
        foreach (int group in GroupOf)
            starts[group + 1]++;
        for (int group = 0; group < Count; group++)
            starts[group + 1] += starts[group];
        int[] ends = [.. starts];
        int[] states = new int[GroupOf.Length];
        for (int state = 0; state < states.Length; state++)
            states[ends[GroupOf[state]]++] = state;
        return (states, starts);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GrowFrom(int seed)
    {
        Span<int> members = stackalloc int[GroupSize];
        members[0] = seed;
        GroupOf[seed] = Count;
        int size = 1;
        for (int asked = 0; asked < size && size < GroupSize; )
        {
            (int strongest, int free) = SourcesOf(members[asked]);
            if (free != None)
            {
                GroupOf[members[size++] = free] = Count;
            }
            else if (size == 1)
            {
                GroupOf[seed] = GroupOf[strongest];
                return;
            }
            else
            {
                asked++;
            }
        }

        Count++;
    }

    /// <summary>The source of a state's largest flow, and that of its largest strong one from no group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Strongest, int Free) SourcesOf(int state)
    {
        (int strongest, int free) = (None, None);
        (double largest, double largestFree) = (-1, -1);
        for (int step = _into.Starts[state]; step < _into.Starts[state + 1]; step++)
        {
            int source = _into.States[step];
            double flow = _mass[source] * _into.Chances[step];
            if (flow > largest)
                (strongest, largest) = (source, flow);
            if (flow > largestFree && GroupOf[source] == None)
                (free, largestFree) = (source, flow);
        }

        return (strongest, largestFree >= StrongShare * largest ? free : None);
    }
}
