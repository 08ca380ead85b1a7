using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Joins a policy, whose type is known in the source, to steps whose type is made at run time.</summary>
internal abstract class TileFactory
{
    private static readonly TileFactory Plain = new With<NoSteps, NoSteps>();

    public static TileFactory For(TileSetup setup) => setup.Formulas?.Tiles ?? Plain;

    /// <summary>Null where the formulas do not fit narrow lanes.</summary>
    public static TileFactory? NarrowFor(TileSetup setup) =>
        setup.Formulas is null ? Plain : setup.Formulas.Narrow?.Tiles;

    /// <summary>The type implements <see cref="ITwoNodeSteps"/> or <see cref="INetworkSteps"/>.</summary>
    public static TileFactory Of(Type steps)
    {
        Type[] both = steps.IsAssignableTo(typeof(ITwoNodeSteps)) ? [steps, typeof(NoSteps)] : [typeof(NoSteps), steps];
        return (TileFactory)Activator.CreateInstance(typeof(With<,>).MakeGenericType(both))!;
    }

    public abstract Tile Create<TPolicy>(TwoNodeSetup point, Func<TwoNodeSetup, TPolicy> create, TileSetup setup)
        where TPolicy : struct, ITwoNodePolicy;

    public abstract Tile Create<TPolicy>(NetworkSetup point, Func<NetworkSetup, TPolicy> create, TileSetup setup)
        where TPolicy : struct, INetworkPolicy;

    public abstract NarrowTwoNodes CreateNarrow<TWide, TPolicy>(
        TwoNodeModel model,
        TWide[] wide,
        TPolicy policy,
        TileSetup setup
    )
        where TPolicy : struct, INarrowPolicy<TWide>;

    /// <summary>With no rules, the formulas decide.</summary>
    public abstract NarrowNetwork CreateNarrow(NetworkModel model, CoinRule[]? rules, TileSetup setup);

    private sealed class With<TTwoNodes, TNetwork> : TileFactory
        where TTwoNodes : struct, ITwoNodeSteps
        where TNetwork : struct, INetworkSteps
    {
        public override Tile Create<TPolicy>(TwoNodeSetup point, Func<TwoNodeSetup, TPolicy> create, TileSetup setup) =>
            Traits<TPolicy>.IsStateless
                ? new TwoNodeLoop<TPolicy, On, TTwoNodes>(point, create, setup)
                : new TwoNodeLoop<TPolicy, Off, TTwoNodes>(point, create, setup);

        public override Tile Create<TPolicy>(NetworkSetup point, Func<NetworkSetup, TPolicy> create, TileSetup setup) =>
            new NetworkLoop<TPolicy, TNetwork>(point, create, setup);

        public override NarrowTwoNodes CreateNarrow<TWide, TPolicy>(
            TwoNodeModel model,
            TWide[] wide,
            TPolicy policy,
            TileSetup setup
        ) => new NarrowTwoNodeLoop<TWide, TPolicy, TTwoNodes>(model, setup, wide, policy);

        public override NarrowNetwork CreateNarrow(NetworkModel model, CoinRule[]? rules, TileSetup setup) =>
            rules is null
                ? new NarrowNetworkLoop<Off, TNetwork>(model, setup, [])
                : new NarrowNetworkLoop<On, TNetwork>(model, setup, rules);
    }

    private static class Traits<TPolicy>
    {
        /// <summary>One copy of a policy that cannot change serves both vectors, which halves its registers.</summary>
        public static readonly bool IsStateless =
            !RuntimeHelpers.IsReferenceOrContainsReferences<TPolicy>()
            && typeof(TPolicy).IsDefined(typeof(IsReadOnlyAttribute), inherit: false);
    }
}
