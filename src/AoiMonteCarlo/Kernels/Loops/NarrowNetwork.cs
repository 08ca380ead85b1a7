using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Runs a block of a network's tile in narrow lanes. It takes the tile's wide nodes, and gives back the very state and
/// sums that the wide loop would.
/// </summary>
internal abstract class NarrowNetwork
{
    private readonly DrawBuffer _draws;

    protected NarrowNetwork(NetworkModel model, DrawBuffer draws, LevelLimits limits)
    {
        _draws = draws;
        Nodes = new(model.Nodes.Count);
        Records = [.. model.Nodes.Select((_, node) => draws.Record(node))];
        for (int node = 0; node < Nodes.Length; node++)
            Nodes[node] = NodeWide.Create<NarrowLanes>(model, node, draws, start: default);

        // All lanes of a node share one capacity, so a store that has one cannot be lowered.
        bool hasHighCapacity = model.Nodes.Any(node => node.Capacity > NarrowLevels.Ceiling);
        Limits = hasHighCapacity ? limits.And(LevelLimits.NeverLowered) : limits;
    }

    public LevelLimits Limits { get; }

    public AlignedArray<NodeWide> Nodes { get; }

    /// <summary>The rows that keep each node's level in each slot, for tail measures.</summary>
    public DrawRow[] Records { get; }

    /// <summary>Fading, buffers and keys that follow the state need numbers that narrow lanes do not hold.</summary>
    public static bool Serves(NetworkModel model) =>
        model.Capacity is not null
        && model.Nodes.All(node => node is { NeedsOnlyStore: true, KnownRate: not null, KnownSuccess: not null });

    /// <summary>Moves both wide vectors on by a block, and adds to their nodes' sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SendCounts Run(Span<NodeWide> first, Span<NodeWide> second, int slots, bool records)
    {
        Span<NodeWide> nodes = Nodes.Items;
        Vector<int> ages = default;
        for (int i = 0; i < nodes.Length; i++)
        {
            nodes[i].Store = NarrowLevels.Lowered(first[i].Store, second[i].Store);
            nodes[i].Age = NarrowLanes.Join(first[i].Age, second[i].Age);
            nodes[i].Able = NarrowLanes.JoinMasks(first[i].Able, second[i].Able);
            ages = Vector.Max(ages, Vector.Max(first[i].Age, second[i].Age));
        }

        SendCounts sends = default;
        int runLength = NarrowLevels.RunLength(slots, ages);
        for (int done = 0; done < slots; done += runLength)
        {
            int length = Math.Min(runLength, slots - done);
            foreach (ref NodeWide node in nodes)
                node.BeginBlock();
            Loop(ref Unsafe.Add(ref _draws.Origin, done), length, records, ref sends);
            for (int i = 0; i < nodes.Length; i++)
            {
                Widen(in nodes[i], length, ref first[i], half: 0);
                Widen(in nodes[i], length, ref second[i], half: 1);
            }
        }

        return sends;
    }

    protected abstract void Loop(ref Vector<int> draws, int slots, bool records, ref SendCounts sends);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(in NodeWide narrow, int slots, ref NodeWide wide, int half)
    {
        wide.LevelSum += narrow.IsSensor
            ? NarrowLanes.Unsigned(narrow.LevelSum, half)
            : NarrowLevels.StoreSum(narrow.LevelSum, narrow.StoreAtStart, wide.Store, slots, half);
        wide.Deliveries += NarrowLanes.Unsigned(narrow.Deliveries, half);
        wide.LoneSends += NarrowLanes.Unsigned(narrow.LoneSends, half);
        wide.Age = NarrowLanes.Unsigned(narrow.Age, half);
        if (narrow.OnMains)
            return;
        wide.Nonempty += NarrowLanes.Unsigned(narrow.Nonempty, half);
        wide.Store += NarrowLanes.Signed(NarrowLanes.Subtract(narrow.Store, narrow.StoreAtStart), half);
        wide.Able = NarrowLanes.Signed(narrow.Able, half);
    }
}
