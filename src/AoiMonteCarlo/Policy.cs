using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo;

/// <summary>
/// A scheduler with a name and parameters. Add one to an experiment with <see cref="Experiment.WithPolicy"/>; each of
/// its parameters is then an axis and a column. The function that creates it may run on any thread, many times a point.
/// </summary>
public sealed class Policy
{
    // The built-in parameters that a user's policy may declare too, and so share as an axis.
    private static readonly string[] SharedParameters = ["q1", "q2", "v", "alpha-max"];

    private Policy(PolicyDefinition definition) => Definition = definition;

    /// <summary>The name in the <c>policy</c> setting and column.</summary>
    public string Name => Definition.Name;

    internal PolicyDefinition Definition { get; }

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
        new(new OwnTwoNodePolicy<TPolicy>(CheckedName(name), [.. parameters.Select(Declare)], create));

    /// <summary>A network policy that is compiled into the vector kernel.</summary>
    /// <inheritdoc cref="ForTwoNodes" path="/param"/>
    public static Policy ForNetworks<TPolicy>(
        string name,
        Func<NetworkSetup, TPolicy> create,
        params (string Name, double Default)[] parameters
    )
        where TPolicy : struct, INetworkPolicy =>
        new(new OwnNetworkPolicy<TPolicy>(CheckedName(name), [.. parameters.Select(Declare)], create));

    /// <summary>A two-node policy from a plain rule, one for each replica. It is slower than a vector policy.</summary>
    /// <inheritdoc cref="ForTwoNodes" path="/param"/>
    public static Policy FromTwoNodeRule(
        string name,
        Func<TwoNodeSetup, TwoNodeRule> create,
        params (string Name, double Default)[] parameters
    ) => ForTwoNodes(name, setup => new TwoNodeRulePerLane(setup, create), parameters);

    /// <summary>A network policy from a plain rule, one for each replica. It is slower than a vector policy.</summary>
    /// <inheritdoc cref="ForTwoNodes" path="/param"/>
    public static Policy FromNetworkRule(
        string name,
        Func<NetworkSetup, NetworkRule> create,
        params (string Name, double Default)[] parameters
    ) => ForNetworks(name, setup => new NetworkRulePerLane(setup, create), parameters);

    /// <summary>
    /// A policy of formulas, as in a scenario file's <c>[policies.NAME]</c>, for two nodes or a network.
    /// </summary>
    /// <param name="name">A name that no other policy has.</param>
    /// <param name="rules">Each a key, such as <c>send</c> or <c>sensor.score</c>, and its formula.</param>
    /// <exception cref="ExperimentException">The name, a key or a formula is not allowed.</exception>
    public static Policy FromFormulas(string name, params (string Key, string Formula)[] rules) =>
        Typed(name, [.. rules.Select(rule => new Definition(Section.Policies, rule.Key, new(rule.Key, rule.Formula)))]);

    /// <inheritdoc cref="TypedPolicy"/>
    internal static Policy Typed(string name, Definition[] rules) => new(new TypedPolicy(name, rules));

    /// <inheritdoc cref="RememberedPolicy"/>
    internal static Policy Remembered(string name, (string Name, double Default)[] parameters) =>
        new(new RememberedPolicy(CheckedName(name), [.. parameters.Select(Declare)]));

    private static string CheckedName(string name) =>
        Names.IsPlain(name)
            ? name
            : throw new ExperimentException($"'{Names.Clip(name)}' cannot name a policy or a parameter. {Names.Rule}");

    private static Setting Declare((string Name, double Default) parameter)
    {
        string name = Names.Normalise(CheckedName(parameter.Name));
        Setting setting = SharedParameters.Contains(name) ? KnownSettings.Find(name)! : NewParameter(name);
        setting = setting with { Default = Numbers.Text(parameter.Default), Words = [] };

        // A default that is out of range is refused now, and not at the first run.
        setting.Parse(setting.Default);
        return setting;
    }

    private static Setting NewParameter(string name)
    {
        Setting setting = Setting.Real(name, null, "", double.NegativeInfinity, double.PositiveInfinity);
        if (KnownSettings.IsReserved(name) || ResultColumns.IsFixed(setting.Column))
            throw new ExperimentException(
                $"'{name}' is the name of a setting or a column, so a policy's parameter needs another."
            );
        return setting;
    }
}
