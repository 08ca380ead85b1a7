using System.Collections.Immutable;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Settings;

/// <summary>A numeric axis as a column.</summary>
internal readonly record struct ParameterColumn(string Name, bool IsWhole);

/// <summary>All that a user said. Each part has been checked alone, and a grid checks them together.</summary>
internal sealed record Scenario(
    GivenValues Given,
    ImmutableArray<NodeGroup> Nodes,
    ImmutableArray<PolicyDefinition> OwnPolicies
)
{
    public static Scenario Empty { get; } = new(GivenValues.None, [], []);

    public bool IsNetwork => Nodes.Length > 0;

    /// <summary>The settings that can be given here. A user's own parameters come last.</summary>
    public IEnumerable<Setting> AllSettings => KnownSettings.All.Concat(OwnParameters);

    /// <summary>The settings as typed. Threads change no result, so they are left out.</summary>
    public IEnumerable<KeyValuePair<string, string>> Texts =>
        Given.Texts.Where(pair => pair.Key != RunSettings.Threads.Name);

    /// <summary>All that can be stored of the user's policies.</summary>
    public IEnumerable<(string Name, IReadOnlyList<Setting> Parameters)> OwnDeclarations =>
        OwnPolicies.Select(policy => (policy.Name, policy.Parameters));

    /// <summary>This scenario with its policies known and nothing else said.</summary>
    public Scenario Blank => Empty with { OwnPolicies = OwnPolicies };

    /// <summary>The policies that run.</summary>
    public IEnumerable<PolicyDefinition> Policies =>
        Given.Has(RunSettings.Policy) || OwnPolicies.IsEmpty
            ? Given.Of(RunSettings.Policy).Select(name => FindPolicy(name.Word!))
            : OwnPolicies;

    /// <summary>The columns between the channel and the start.</summary>
    public IEnumerable<ParameterColumn> Columns
    {
        get
        {
            IEnumerable<Setting> parameters = NotStanding(OwnPolicies.Concat(Policies));
            foreach (Setting axis in KnownSettings.StandingAxes.Concat(parameters))
                yield return new(axis.Column, axis.Kind == ValueKind.Whole);
            foreach (NodeGroup node in Nodes)
            {
                foreach (Setting key in node.Keys)
                    yield return new(node.Column(key), key.Kind == ValueKind.Whole);
            }
        }
    }

    private IEnumerable<Setting> OwnParameters => NotStanding(OwnPolicies);

    /// <summary>A user's policy hides a built-in one of its name.</summary>
    private IEnumerable<PolicyDefinition> KnownPolicies => OwnPolicies.Concat(BuiltInPolicies.All);

    /// <summary>A user's parameter comes first. It may be named λ, and is then not <c>lambda</c>.</summary>
    public Setting? FindSetting(string name) =>
        OwnParameters.FirstOrDefault(parameter => parameter.Name == Names.Normalise(name))
        ?? KnownSettings.Find(Names.Spelt(name));

    /// <exception cref="ExperimentException">The name or the value is not allowed.</exception>
    public Scenario With(string name, string values)
    {
        Setting setting = FindSetting(name) ?? throw NoSuchSetting(name);
        if (setting == RunSettings.Policy || setting == RunSettings.Against)
            setting = setting.WithWords([.. BuiltInPolicies.All.Concat(OwnPolicies).Select(policy => policy.Name)]);
        return this with { Given = Given.With(setting, values) };
    }

    /// <summary>Sets a setting unless the user has.</summary>
    public Scenario WithDefault(string name, string values) =>
        Given.Has(FindSetting(name)!) ? this : With(name, values);

    /// <exception cref="ExperimentException">Another node has the same name.</exception>
    public Scenario WithNode(NodeGroup node)
    {
        if (Nodes.Any(other => string.Equals(other.Name, node.Name, StringComparison.OrdinalIgnoreCase)))
            throw new ExperimentException($"two nodes are named '{node.Name}'. Each needs a name of its own.", "name");
        return this with { Nodes = Nodes.Add(node) };
    }

    /// <exception cref="ExperimentException">A policy of that name was added before.</exception>
    public Scenario WithPolicy(PolicyDefinition policy)
    {
        if (OwnPolicies.Any(other => Names.Comparer.Equals(other.Name, policy.Name)))
            throw new ExperimentException($"Two policies are named '{policy.Name}'. Each needs a name of its own.");
        return this with { OwnPolicies = OwnPolicies.Add(policy) };
    }

    private static IEnumerable<Setting> NotStanding(IEnumerable<PolicyDefinition> policies) =>
        policies
            .SelectMany(policy => policy.Parameters)
            .Where(parameter => !KnownSettings.IsStanding(parameter))
            .DistinctBy(parameter => parameter.Name);

    private PolicyDefinition FindPolicy(string name) =>
        KnownPolicies.First(policy => Names.Comparer.Equals(policy.Name, name));

    private ExperimentException NoSuchSetting(string name)
    {
        string suggestion = Names.Suggest(name, AllSettings.Select(known => known.Name));
        return new($"there is no setting '{Names.Clip(name)}'.{suggestion}", name);
    }
}
