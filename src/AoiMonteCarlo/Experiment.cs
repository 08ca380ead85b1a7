using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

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
        : this(Scenario.Empty) { }

    internal Experiment(Scenario scenario) => Scenario = scenario;

    internal Scenario Scenario { get; }

    /// <summary>
    /// Sets a setting to a value, a list <c>0.3,0.7</c>, a range <c>start:step:stop</c> or <c>log:start:count:stop</c>.
    /// A numeric axis also takes formulas. The name may be a parameter's, or as <c>s.count</c> that of a node's key.
    /// </summary>
    /// <exception cref="ExperimentException">The name or the value is not allowed.</exception>
    public Experiment With(string setting, string values) => new(Scenario.With(setting, values));

    /// <summary>Sets a setting to one number or several. Give a seed above 2⁵³ as text.</summary>
    /// <exception cref="ExperimentException">The name or a value is not allowed.</exception>
    public Experiment With(string setting, params double[] values) => With(setting, Numbers.List(values));

    /// <summary>Adds a node, which makes the experiment one on a network.</summary>
    /// <exception cref="ExperimentException">Another node has the same name.</exception>
    public Experiment WithNode(NodeGroup node) => new(Scenario.WithNode(node));

    /// <summary>
    /// Makes a policy known by its name, and its parameters known as settings. Unless the <c>policy</c> setting is
    /// given, the experiment runs just the policies added this way. A name of a built-in policy is hidden by it.
    /// </summary>
    /// <exception cref="ExperimentException">A policy of that name was added before.</exception>
    public Experiment WithPolicy(Policy policy) => new(Scenario.WithPolicy(policy.Definition));

    /// <summary>Adds an axis and a column that formulas can read, as in <c>[parameters]</c>.</summary>
    /// <exception cref="ExperimentException">The name is taken, or the values are not allowed.</exception>
    public Experiment WithParameter(string name, string values) => new(Scenario.WithParameter(name, values));

    /// <summary>Adds an array of one dimension, as in <c>[arrays]</c>.</summary>
    /// <exception cref="ExperimentException">The name is taken, or the numbers are not allowed.</exception>
    public Experiment WithArray(string name, params double[] entries) => new(Scenario.WithArray(new(name, entries)));

    /// <summary>Adds an array of rows and columns.</summary>
    /// <inheritdoc cref="WithArray(string, double[])" path="/exception"/>
    public Experiment WithArray(string name, double[,] entries) =>
        new(Scenario.WithArray(new(name, [.. entries.Cast<double>()], entries.GetLength(1))));

    /// <summary>
    /// Adds a named part of formulas, as in <c>[terms]</c>. A key <c>s.name</c> gives each node its own.
    /// </summary>
    /// <exception cref="ExperimentException">The key is taken, or the formula cannot be read.</exception>
    public Experiment WithTerm(string key, string formula) =>
        new(Scenario.WithDefinition(new(Section.Terms, key, new(key, formula))));

    /// <summary>
    /// Adds a variable, as in <c>[state]</c>. In a loaded start it is <paramref name="loaded"/>, if given.
    /// </summary>
    /// <inheritdoc cref="WithTerm" path="/exception"/>
    public Experiment WithVariable(string key, string start, string next, string? loaded = null) =>
        new(
            Scenario.WithDefinition(
                Definition.Variable(
                    key,
                    new(key + ".start", start),
                    new(key + ".next", next),
                    loaded is null ? null : new(key + ".loaded", loaded)
                )
            )
        );

    /// <summary>Adds a variable that keeps its start. Where that draws, each replica has its own.</summary>
    /// <inheritdoc cref="WithTerm" path="/exception"/>
    public Experiment WithInstance(string key, string start) =>
        new(Scenario.WithDefinition(Definition.Variable(key, new(key + ".start", start), next: null, loaded: null)));

    /// <summary>
    /// Adds a time average, or one over the slots in which <paramref name="when"/> holds, as in <c>[metrics]</c>.
    /// </summary>
    /// <inheritdoc cref="WithTerm" path="/exception"/>
    public Experiment WithMetric(string key, string value, string? when = null) =>
        WithTail(key, value, thresholds: null, when);

    /// <summary>
    /// Adds a metric as <see cref="WithMetric"/> does, and the metric NAME_violation with a level for each of a list or
    /// a range of thresholds.
    /// </summary>
    /// <inheritdoc cref="WithTerm" path="/exception"/>
    public Experiment WithTail(string key, string value, string? thresholds, string? when = null)
    {
        Definition metric = new(Section.Metrics, key, new(key, value))
        {
            When = when is null ? null : new(key + ".when", when),
        };
        return new(Scenario.WithDefinition(metric.WithThresholds(thresholds)));
    }

    /// <summary>Simulates every point.</summary>
    /// <exception cref="ExperimentException">The settings do not fit together. Nothing has run.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public ResultTable Run(IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        Engine.Collect(new(Scenario, Mode.Run), progress, cancellation);

    /// <summary>
    /// Gives the same table from exact Markov chains, with no simulation. A policy in C#, and a chain that is too
    /// large, give rows that are unsupported.
    /// </summary>
    /// <inheritdoc cref="Run" path="/exception"/>
    public ResultTable Solve(IProgress<RunProgress>? progress = null, CancellationToken cancellation = default) =>
        Engine.Collect(new(Scenario, Mode.Solve), progress, cancellation);
}
