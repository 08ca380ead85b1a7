namespace AoiMonteCarlo.Exact;

/// <summary>A set of nodes as the bits of a number.</summary>
internal static class NodeSet
{
    public const int MostNodes = 64;

    public static ulong Of(int node) => 1UL << node;

    public static ulong Of(IEnumerable<int> nodes) => nodes.Aggregate(0UL, (set, node) => set | Of(node));

    public static bool Has(this ulong set, int node) => (set & Of(node)) != 0;

    public static int[] Nodes(this ulong set) => [.. Enumerable.Range(0, MostNodes).Where(node => set.Has(node))];
}
