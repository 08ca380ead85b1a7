using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>A user's two-node policy in C#. Nothing is known of it but its decision.</summary>
internal sealed class OwnTwoNodePolicy<TKernel>(string name, Setting[] parameters, Func<TwoNodeSetup, TKernel> create)
    : OwnPolicy(name, parameters),
        IForTwoNodes
    where TKernel : struct, ITwoNodePolicy
{
    public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation) =>
        new AtPoint(point.Model, ValuesAt(point), create);

    private sealed class AtPoint(
        TwoNodeModel model,
        Dictionary<string, double> values,
        Func<TwoNodeSetup, TKernel> create
    ) : TwoNodeScheduler(model)
    {
        public override Tile CreateTile(TileSetup setup) => Compile(setup, create, values);
    }
}

/// <summary>A user's network policy in C#. Nothing is known of it but its decision.</summary>
internal sealed class OwnNetworkPolicy<TKernel>(string name, Setting[] parameters, Func<NetworkSetup, TKernel> create)
    : OwnPolicy(name, parameters),
        IForNetworks
    where TKernel : struct, INetworkPolicy
{
    public NetworkScheduler Schedule(INetworkPoint point) => new AtPoint(point.Model, ValuesAt(point), create);

    private sealed class AtPoint(
        NetworkModel model,
        Dictionary<string, double> values,
        Func<NetworkSetup, TKernel> create
    ) : NetworkScheduler(model)
    {
        public override Tile CreateTile(TileSetup setup) => Compile(setup, create, values);
    }
}

/// <summary>A user's policy as a result file remembers it: enough to list its points, not to run them.</summary>
internal sealed class RememberedPolicy(string name, Setting[] parameters)
    : OwnPolicy(name, parameters),
        IForTwoNodes,
        IForNetworks
{
    private ExperimentException Missing =>
        new($"The policy {Name} is defined by the program that made this result, and only that program can run it.");

    public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation) =>
        new InTwoNodes(point.Model, Missing);

    public NetworkScheduler Schedule(INetworkPoint point) => new InNetwork(point.Model, Missing);

    // Only the decision is missing, so solve can still say that it has no chain for such a point.
    private sealed class InTwoNodes(TwoNodeModel model, Exception missing) : TwoNodeScheduler(model)
    {
        public override Tile CreateTile(TileSetup setup) => throw missing;
    }

    private sealed class InNetwork(NetworkModel model, Exception missing) : NetworkScheduler(model)
    {
        public override Tile CreateTile(TileSetup setup) => throw missing;
    }
}

/// <summary>A policy whose parameters a user's program declared, and reads by name.</summary>
internal abstract class OwnPolicy(string name, Setting[] parameters) : PolicyDefinition(name)
{
    public override IReadOnlyList<Setting> Parameters => parameters;

    protected Dictionary<string, double> ValuesAt(IPoint point)
    {
        Dictionary<string, double> values = new(Names.Comparer);
        foreach (Setting parameter in parameters)
            values[parameter.Name] = point.Number(parameter);
        return values;
    }
}
