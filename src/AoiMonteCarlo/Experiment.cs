using System.Collections.Immutable;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Scheduling;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo;

/// <summary>
/// A grid of points and how to run it. Settings have the names and the syntax of the command line's options.
/// An experiment never changes; each <c>With</c> gives a new one.
/// </summary>
/// <example><code>new Experiment().With("policy", "dpp-aoi").With("lambda", "0.1:0.1:0.9").Run()</code></example>
public sealed class Experiment
{
    /// <summary>An experiment with every setting at its default.</summary>
    public Experiment()
        : this(GivenValues.None, [], []) { }

    private Experiment(GivenValues given, ImmutableArray<NodeGroup> nodes, ImmutableArray<Policy> ownPolicies) =>
        (Given, Nodes, OwnPolicies) = (given, nodes, ownPolicies);

    internal GivenValues Given { get; }

    internal ImmutableArray<NodeGroup> Nodes { get; }

    internal ImmutableArray<Policy> OwnPolicies { get; }

    /// <summary>The parameters that only the user's policies have.</summary>
    internal IEnumerable<Setting> OwnParameters =>
        OwnPolicies
            .SelectMany(policy => policy.Parameters)
            .Where(parameter => KnownSettings.Find(parameter.Name) is null)
            .DistinctBy(parameter => parameter.Name);

    /// <summary>Sets a setting to a value, a list <c>0.3,0.7</c>, a range <c>start:step:stop</c> or <c>log:start:count:stop</c>.</summary>
    /// <exception cref="ExperimentException">The name or the value is not allowed.</exception>
    public Experiment With(string setting, string values)
    {
        Setting found = FindSetting(setting)
            ?? throw new ExperimentException(
                $"there is no setting '{Names.Clip(setting)}'.{Names.Suggest(setting, KnownSettings.All.Concat(OwnParameters).Select(known => known.Name))}",
                setting
            );
        if (found == RunSettings.Policy || found == RunSettings.Against)
            found = found with { Words = [.. BuiltInPolicies.All.Concat(OwnPolicies).Select(policy => policy.Name)] };
        return new(Given.With(found, values), Nodes, OwnPolicies);
    }

    /// <summary>Sets a setting to one number or several. Give a seed above 2⁵³ as text.</summary>
    /// <exception cref="ExperimentException">The name or a value is not allowed.</exception>
    public Experiment With(string setting, params double[] values) =>
        With(setting, string.Join(',', values.Select(Numbers.Text)));

    /// <summary>Adds a node, which makes the experiment one on a network.</summary>
    /// <exception cref="ExperimentException">Another node has the same name.</exception>
    public Experiment WithNode(NodeGroup node) =>
        Nodes.Any(other => string.Equals(other.Name, node.Name, StringComparison.OrdinalIgnoreCase))
            ? throw new ExperimentException($"two nodes are named '{node.Name}'. Each needs a name of its own.", "name")
            : new(Given, Nodes.Add(node), OwnPolicies);

    /// <summary>
    /// Makes a policy known by its name, and its parameters known as settings. Unless the <c>policy</c> setting is
    /// given, the experiment runs just the policies added this way. A name of a built-in policy is hidden by it.
    /// </summary>
    /// <exception cref="ExperimentException">A policy of that name was added before.</exception>
    public Experiment WithPolicy(Policy policy) =>
        Names.Find(policy.Name, OwnPolicies.Select(other => other.Name)) is not null
            ? throw new ExperimentException($"Two policies are named '{policy.Name}'. Each needs a name of its own.")
            : new(Given, Nodes, OwnPolicies.Add(policy));

    /// <summary>Simulates every point.</summary>
    /// <exception cref="ExperimentException">The settings do not fit together. Nothing has run.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public ResultTable Run(IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        new Engine(new(this, Mode.Run), progress, cancellation).Collect();

    /// <summary>Gives the same table from exact Markov chains, with no simulation. It covers the built-in two-node policies.</summary>
    /// <inheritdoc cref="Run" path="/exception"/>
    public ResultTable Solve(IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        new Engine(new(this, Mode.Solve), progress, cancellation).Collect();

    /// <summary>A policy's own parameter may be named λ, and is then not <c>lambda</c>.</summary>
    internal Setting? FindSetting(string name) =>
        OwnParameters.FirstOrDefault(parameter => parameter.Name == Names.Normalise(name))
        ?? KnownSettings.Find(Names.Spelt(name));

    internal Policy FindPolicy(string name) =>
        OwnPolicies.Concat(BuiltInPolicies.All).First(policy => Names.Normalise(policy.Name) == Names.Normalise(name));
}
