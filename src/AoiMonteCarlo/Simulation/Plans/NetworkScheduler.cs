using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Simulation;

/// <summary>A policy at one point of a network.</summary>
internal abstract class NetworkScheduler(NetworkModel model) : Scheduler, INetworkTheory
{
    public NetworkModel Model => model;

    public sealed override NetworkFacts Facts => field ??= new(model, this);

    public sealed override NetworkModel Network => model;

    public virtual bool IsDeterministic => false;

    public virtual double MostShare(int node) => 1;

    public virtual bool Fixes(NetworkNode node) => false;

    public virtual double? SteadyShare(int node) => null;

    public virtual SensorAges[]? AgesOnMains() => null;

    /// <summary>The age that a sensor waits for before it sends. The starts are laid out around it.</summary>
    public virtual int AgeThreshold(int node) => 1;

    protected Tile Compile<TKernel>(
        TileSetup setup,
        Func<NetworkSetup, TKernel> create,
        IReadOnlyDictionary<string, double>? named = null
    )
        where TKernel : struct, INetworkPolicy =>
        TileFactory.For(setup).Create(new NetworkSetup(model, setup.Draws) { Parameters = named }, create, setup);

    /// <summary>A policy of coins, which runs in narrow lanes in each block that fits them.</summary>
    protected Tile Compile(TileSetup setup, Func<NetworkSetup, CoinRule[]> rules) =>
        WithNarrow(Compile(setup, point => new CoinPolicy(rules(point))), setup, rules);

    /// <summary>
    /// Gives a tile its narrow loop, where it can have one. With no rules, the formulas decide there.
    /// </summary>
    protected Tile WithNarrow(Tile tile, TileSetup setup, Func<NetworkSetup, CoinRule[]>? rules)
    {
        if (NarrowNetwork.Serves(model))
            ((NetworkTile)tile).Narrow = TileFactory
                .NarrowFor(setup)
                ?.CreateNarrow(model, rules?.Invoke(new(model, setup.Draws) { IsNarrow = true }), setup);
        return tile;
    }
}
