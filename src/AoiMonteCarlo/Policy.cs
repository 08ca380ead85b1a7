using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo;

/// <summary>
/// A scheduler with a name and parameters. Add one to an experiment with <see cref="Experiment.WithPolicy"/>; each of
/// its parameters is then an axis and a column. The function that creates it may run on any thread, many times a point.
/// </summary>
public sealed class Policy
{
    internal Policy(string name, PolicyKind kind, params Setting[] parameters) =>
        (Name, Kind, Parameters) = (name, kind, parameters);

    /// <summary>The name in the <c>policy</c> setting and column.</summary>
    public string Name { get; }

    internal PolicyKind Kind { get; }

    internal Setting[] Parameters { get; }

    internal Func<TwoNodeSetup, TileSetup, TwoNodeTile>? TwoNodes { get; init; }

    internal Func<NetworkSetup, TileSetup, Tile>? Networks { get; init; }

    internal bool SensorsOnly { get; init; }

    /// <summary>A two-node policy that is compiled into the vector kernel.</summary>
    /// <param name="name">A name that no other policy has.</param>
    /// <param name="create">Makes the policy for a point.</param>
    /// <param name="parameters">What <paramref name="create"/> may read from its setup, each with a default.</param>
    public static Policy ForTwoNodes<TPolicy>(
        string name,
        Func<TwoNodeSetup, TPolicy> create,
        params (string Name, double Default)[] parameters
    )
        where TPolicy : struct, ITwoNodePolicy =>
        new(CheckedName(name), PolicyKind.Other, Declare(parameters)) { TwoNodes = TwoNodeTile.Factory(create) };

    /// <summary>A network policy that is compiled into the vector kernel.</summary>
    /// <inheritdoc cref="ForTwoNodes" path="/param"/>
    public static Policy ForNetworks<TPolicy>(
        string name,
        Func<NetworkSetup, TPolicy> create,
        params (string Name, double Default)[] parameters
    )
        where TPolicy : struct, INetworkPolicy =>
        new(CheckedName(name), PolicyKind.Other, Declare(parameters)) { Networks = NetworkFactory(create) };

    /// <summary>A two-node policy from a plain rule, of which each replica gets an instance. It is slower than a vector policy.</summary>
    /// <inheritdoc cref="ForTwoNodes" path="/param"/>
    public static Policy FromTwoNodeRule(
        string name,
        Func<TwoNodeSetup, TwoNodeRule> create,
        params (string Name, double Default)[] parameters
    ) => ForTwoNodes(name, setup => new TwoNodeRulePerLane(setup, create), parameters);

    /// <summary>A network policy from a plain rule, of which each replica gets an instance. It is slower than a vector policy.</summary>
    /// <inheritdoc cref="ForTwoNodes" path="/param"/>
    public static Policy FromNetworkRule(
        string name,
        Func<NetworkSetup, NetworkRule> create,
        params (string Name, double Default)[] parameters
    ) => ForNetworks(name, setup => new NetworkRulePerLane(setup, create), parameters);

    internal static Func<NetworkSetup, TileSetup, Tile> NetworkFactory<TPolicy>(Func<NetworkSetup, TPolicy> create)
        where TPolicy : struct, INetworkPolicy => (point, setup) => new NetworkTile<TPolicy>(point, create, setup);

    /// <summary>A user's policy as a result file remembers it: enough to list its points, not to run them.</summary>
    internal static Policy Remembered(string name, (string Name, double Default)[] parameters)
    {
        ExperimentException missing = new(
            $"The policy {name} is defined by the program that made this result, and only that program can run it."
        );
        return new(CheckedName(name), PolicyKind.Other, Declare(parameters))
        {
            TwoNodes = (_, _) => throw missing,
            Networks = (_, _) => throw missing,
        };
    }

    private static string CheckedName(string name) =>
        Names.IsPlain(name)
            ? name
            : throw new ExperimentException($"'{Names.Clip(name)}' cannot name a policy or a parameter. {Names.Rule}");

    private static Setting[] Declare((string Name, double Default)[] parameters) =>
        [
            .. parameters.Select(parameter =>
            {
                string name = Names.Normalise(CheckedName(parameter.Name));
                Setting setting = Array.Find(KnownSettings.SharedParameters, known => known.Name == name)
                    ?? new(name, ValueKind.Real, Arity.Axis, null, "");
                if (
                    !KnownSettings.SharedParameters.Contains(setting)
                    && (KnownSettings.Find(name) is not null || Results.ResultColumns.IsFixed(setting.Column))
                )
                    throw new ExperimentException(
                        $"'{name}' is the name of a setting or a column, so a policy's parameter needs another."
                    );
                setting = setting with { Default = Numbers.Text(parameter.Default), Words = [] };
                _ = GivenValues.None.Of(setting);
                return setting;
            }),
        ];
}
