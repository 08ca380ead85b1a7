using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// The strongly connected components of a chain, by Tarjan's algorithm. Each has its states in order.
/// </summary>
internal static class CommunicatingClasses
{
    private const int Finished = int.MaxValue;

    public static List<int[]> All(SparseRows chain) => Find(chain, closedOnly: false);

    /// <summary>Those that no step leaves.</summary>
    public static List<int[]> Closed(SparseRows chain) => Find(chain, closedOnly: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int[]> Find(SparseRows chain, bool closedOnly)
    {
        List<int[]> classes = [];
        int[] found = new int[chain.Count];
        int[] lowest = new int[chain.Count];
        int[] nextStep = chain.Starts[..^1];
        bool[] leaves = new bool[chain.Count];
        Stack<int> path = [];
        List<int> open = [];
        int visited = 0;
        for (int root = 0; root < chain.Count; root++)
        {
            if (found[root] == 0)
                Enter(root);
            while (path.TryPeek(out int state))
            {
                if (nextStep[state] == chain.Starts[state + 1])
                    Leave(path.Pop());
                else if (found[chain.States[nextStep[state]]] == 0)
                    Enter(chain.States[nextStep[state]]);
                else
                    Join(state, chain.States[nextStep[state]++]);
            }
        }

        return classes;

        void Enter(int state)
        {
            found[state] = lowest[state] = ++visited;
            path.Push(state);
            open.Add(state);
        }

        void Join(int from, int to)
        {
            leaves[from] |= lowest[to] == Finished;
            lowest[from] = Math.Min(lowest[from], lowest[to]);
        }

        void Leave(int state)
        {
            if (lowest[state] != found[state])
                return;
            int first = open.LastIndexOf(state);
            bool isClosed = true;
            for (int place = first; place < open.Count; place++)
            {
                isClosed &= !leaves[open[place]];
                lowest[open[place]] = Finished;
            }

            if (isClosed || !closedOnly)
                classes.Add([.. open[first..].Order()]);
            open.RemoveRange(first, open.Count - first);
        }
    }
}
