using System.Collections.Immutable;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// An axis as a column. One of words holds the place of each among those of its <paramref name="Choice"/>.
/// </summary>
internal readonly record struct ParameterColumn(string Name, bool IsWhole, Setting? Choice = null);

/// <summary>A user's policy: its rules if it is typed, and else only what it declares.</summary>
internal sealed record OwnDeclaration(string Name, IReadOnlyList<Setting> Parameters, IReadOnlyList<Definition> Rules);

/// <summary>All that a user said. Each part has been checked alone, and a grid checks them together.</summary>
internal sealed record Scenario(
    GivenValues Given,
    ImmutableArray<NodeGroup> Nodes,
    ImmutableArray<PolicyDefinition> OwnPolicies
)
{
    public static Scenario Empty { get; } = new(GivenValues.None, [], []);

    /// <summary>The user's own axes. Their values are in <see cref="Given"/>.</summary>
    public ImmutableArray<Setting> Parameters { get; init; } = [];

    public ImmutableArray<NumberArray> Arrays { get; init; } = [];

    /// <summary>The terms, the variables and the metrics.</summary>
    public ImmutableArray<Definition> Definitions { get; init; } = [];

    /// <summary>What <c>minimize</c> says, as a metric.</summary>
    public Definition? Objective { get; init; }

    public IEnumerable<Definition> AllDefinitions => Objective is null ? Definitions : Definitions.Add(Objective);

    public bool IsNetwork => Nodes.Length > 0;

    /// <summary>A parameter of a policy in C# keeps that name, and the channel then has its default capacity.</summary>
    public bool HasChannelCapacity =>
        IsNetwork && OwnParameters.All(parameter => parameter.Name != ModelSettings.ChannelCapacity.Name);

    public IEnumerable<Formula> Formulas =>
        AllDefinitions
            .Concat(TypedPolicies.SelectMany(policy => policy.Rules))
            .SelectMany(entry => entry.Formulas)
            .Concat(
                Nodes
                    .Select(node => node.Given)
                    .Append(Given)
                    .SelectMany(given => given.Formulas, (_, value) => value.Formula)
            );

    /// <summary>The user's parameters, arrays, terms and variables, each with its spelling.</summary>
    public IEnumerable<(string Name, string Typed)> Spellings =>
        [
            .. Parameters.Select(parameter => (parameter.Column, parameter.Name)),
            .. Arrays.Select(array => (array.Name, array.Typed)),
            .. Definitions.Where(entry => entry.Section != Section.Metrics).Select(entry => (entry.Name, entry.Typed)),
        ];

    public IEnumerable<string> DeclaredNames => Spellings.Select(name => name.Name);

    /// <summary>The columns of parameters and the names of metrics, with the user's own spelling of each.</summary>
    public IEnumerable<(string Name, string Typed)> TypedNames =>
        [
            .. Parameters.Select(parameter => (parameter.Column, parameter.Name)),
            .. Definitions
                .Where(entry => entry.Section == Section.Metrics && entry.Typed != entry.Name)
                .SelectMany(entry => entry.MetricSpellings),
        ];

    public bool HasFormulas => Formulas.Any();

    public IEnumerable<PolicyDefinition> TypedPolicies => OwnPolicies.Where(policy => policy.Rules.Count > 0);

    public IEnumerable<string> MetricNames =>
        AllDefinitions
            .Where(entry => entry.Section == Section.Metrics)
            .SelectMany(entry => entry.MetricNames)
            .Distinct();

    /// <summary>The values of the <see cref="Parameters"/> as typed.</summary>
    public IEnumerable<KeyValuePair<string, string>> ParameterTexts =>
        Parameters.Select(parameter => Given.Texts.First(pair => pair.Key == parameter.Name));

    /// <summary>The settings that can be given here. A user's own parameters come last.</summary>
    public IEnumerable<Setting> AllSettings => KnownSettings.All.Concat(OwnParameters).Concat(Parameters);

    /// <summary>The settings as typed. Threads change no result, so they are left out.</summary>
    public IEnumerable<KeyValuePair<string, string>> Texts =>
        ObjectiveText
            .Concat(Given.Texts)
            .Where(pair =>
                pair.Key != RunSettings.Threads.Name && Parameters.All(parameter => parameter.Name != pair.Key)
            );

    /// <summary>All that can be stored of the user's policies.</summary>
    public IEnumerable<OwnDeclaration> OwnDeclarations =>
        OwnPolicies.Select(policy => new OwnDeclaration(policy.Name, policy.Parameters, policy.Rules));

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
            IEnumerable<Setting> parameters = NotStanding(OwnPolicies.Concat(Policies)).Concat(Parameters);
            if (HasChannelCapacity && Given.Has(ModelSettings.ChannelCapacity))
                parameters = parameters.Prepend(ModelSettings.ChannelCapacity);

            foreach (Setting axis in KnownSettings.StandingAxes.Concat(parameters))
                yield return new(axis.Column, axis.Kind == ValueKind.Whole);
            foreach (NodeGroup node in Nodes)
            {
                foreach (Setting key in node.Keys)
                    yield return new(
                        node.Column(key),
                        key.Kind == ValueKind.Whole,
                        key.Kind == ValueKind.Word ? key : null
                    );
            }
        }
    }

    /// <summary>Those of the policies in C#.</summary>
    public IEnumerable<Setting> OwnParameters => NotStanding(OwnPolicies);

    /// <summary>What is <see cref="Given"/> but those, which may have the name of a newer setting.</summary>
    public GivenValues GivenToEngine => OwnParameters.Aggregate(Given, (rest, parameter) => rest.Without(parameter));

    /// <summary>It comes first, since <c>target</c> may name its metric.</summary>
    private KeyValuePair<string, string>[] ObjectiveText =>
        Objective is null ? [] : [new(RunSettings.Minimize.Name, Objective.Value.Text)];

    /// <summary>A user's policy hides a built-in one of its name.</summary>
    private IEnumerable<PolicyDefinition> KnownPolicies => OwnPolicies.Concat(BuiltInPolicies.All);

    /// <summary>A user's parameter comes first. It may be named λ, and is then not <c>lambda</c>.</summary>
    public Setting? FindSetting(string name) =>
        OwnParameters.FirstOrDefault(parameter => parameter.Name == Names.Normalise(name))
        ?? Parameters.FirstOrDefault(parameter =>
            parameter.Column == Spelling.Meant(name, [.. Parameters.Select(each => each.Column)])
        )
        ?? KnownSettings.Find(Names.Spelt(name));

    /// <summary>Sets a setting, a parameter, or with NODE.KEY a key of a node.</summary>
    /// <exception cref="ExperimentException">The name or the value is not allowed.</exception>
    public Scenario With(string name, string values, Source? source = null)
    {
        if (name.Split('.', StringSplitOptions.TrimEntries) is [string node, string key])
            return WithNodeKey(node, key, values);

        Setting setting = FindSetting(name) ?? throw NoSuchSetting(name);
        if (setting == RunSettings.Minimize)
            return this.WithObjective(new(setting.Name, values, source));
        if (setting == RunSettings.Policy || setting == RunSettings.Against)
            setting = setting.WithWords([.. BuiltInPolicies.All.Concat(OwnPolicies).Select(policy => policy.Name)]);
        if (setting == RunSettings.Target)
            setting = setting.WithWords([.. setting.Words, .. MetricNames]);

        return this with
        {
            Given = Given.With(setting, values, source),
        };
    }

    public Scenario Without(Setting setting) => this with { Given = Given.Without(setting) };

    /// <summary>Sets a setting unless the user has.</summary>
    public Scenario WithDefault(string name, string values) =>
        Given.Has(FindSetting(name)!) ? this : With(name, values);

    /// <exception cref="ExperimentException">Another node has the same name, or there are too many.</exception>
    public Scenario WithNode(NodeGroup node)
    {
        if (Nodes.Length == Limits.Nodes)
            throw new ExperimentException(
                $"there are more node tables than the limit of {Limits.Nodes} nodes.",
                "name"
            );
        if (Nodes.Any(other => string.Equals(other.Name, node.Name, StringComparison.OrdinalIgnoreCase)))
            throw new ExperimentException($"two nodes are named '{node.Name}'. Each needs a name of its own.", "name");
        return this with { Nodes = Nodes.Add(node) };
    }

    /// <exception cref="ExperimentException">A policy of that name was added before.</exception>
    public Scenario WithPolicy(PolicyDefinition policy)
    {
        if (OwnPolicies.Any(other => Names.Comparer.Equals(other.Name, policy.Name)))
            throw new ExperimentException($"Two policies are named '{policy.Name}'. Each needs a name of its own.");
        if (policy.Rules.Count > 0)
            Declarations.RequireRoom(TypedPolicies.Count(), "policies");

        IEnumerable<string> declared = Parameters
            .Select(parameter => parameter.Column)
            .Concat(Definitions.Where(entry => entry.Section != Section.Metrics).Select(entry => entry.Name));
        if (
            NotStanding([policy]).Select(parameter => parameter.Column).Intersect(declared).FirstOrDefault()
            is string taken
        )
            throw new ExperimentException(
                $"The policy {policy.Name} has a parameter '{taken}', and formulas have that name."
            );

        return this with
        {
            OwnPolicies = OwnPolicies.Add(policy),
        };
    }

    private static IEnumerable<Setting> NotStanding(IEnumerable<PolicyDefinition> policies) =>
        policies
            .SelectMany(policy => policy.Parameters)
            .Where(parameter => !KnownSettings.IsStanding(parameter))
            .DistinctBy(parameter => parameter.Name);

    private Scenario WithNodeKey(string name, string key, string values)
    {
        NodeGroup? node = Nodes.FirstOrDefault(group =>
            string.Equals(group.Name, name, StringComparison.OrdinalIgnoreCase)
        );
        if (node is not null)
            return this with { Nodes = Nodes.Replace(node, node.With(key, values)) };

        string advice = IsNetwork
            ? Names.Suggest(name, Nodes.Select(group => group.Name))
            : " The two nodes have options of their own, such as lambda.";
        throw new ExperimentException($"there is no [[node]] table '{Names.Clip(name)}'.{advice}");
    }

    private PolicyDefinition FindPolicy(string name) =>
        KnownPolicies.First(policy => Names.Comparer.Equals(policy.Name, name));

    private ExperimentException NoSuchSetting(string name)
    {
        string suggestion = Names.Suggest(name, AllSettings.Select(known => known.IsUsers ? known.Column : known.Name));
        return new($"there is no setting '{Names.Clip(name)}'.{suggestion}", name);
    }
}
