using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Experiments;

/// <summary>A scenario's nodes and axes, as its formulas name them.</summary>
internal sealed class ScenarioOutline : Outline
{
    private static readonly Interval Counts = new(1, Limits.Nodes, IsWhole: true);

    // What each of the two nodes calls its own axes. Null stands for 1.
    private static readonly Dictionary<string, string?>[] TwoNodeKeys =
    [
        KeysOfNode(1, ModelSettings.Lambda, ModelSettings.QueueCapacity),
        KeysOfNode(2, ModelSettings.Delta, ModelSettings.BatteryCapacity),
    ];

    private readonly Scenario _scenario;
    private readonly bool _hasCapitals;
    private readonly Dictionary<string, Setting> _axes = [];

    private readonly Dictionary<(int Table, string Key), Definition> _following;

    public ScenarioOutline(Scenario scenario, IEnumerable<KeyFormula> following)
    {
        _scenario = scenario;
        DeclaredNames = scenario.DeclaredNames.ToHashSet();
        _hasCapitals = DeclaredNames.Any(name => name.Any(char.IsUpper));
        _following = following.ToDictionary(key => (key.Table, key.Key.Column), key => key.EntryIn(scenario));
        Tables = scenario.IsNetwork
            ? [.. scenario.Nodes.Select(TableOf)]
            :
            [
                new(TwoNodeModel.DataName, NodeKind.Data, null, false),
                new(TwoNodeModel.SensorName, NodeKind.Sensor, null, false),
            ];

        IEnumerable<Setting> ofModel = scenario.IsNetwork
            ? BuiltInPolicies.All.SelectMany(policy => policy.Axes(GivenValues.None, isNetwork: true))
            : [.. ModelSettings.NumericAxes, .. BuiltInPolicies.Parameters];
        GivenValues given = scenario.Given;
        if (given.Has(ModelSettings.Channel) && given.Of(ModelSettings.Channel).Any(IsPreset))
            ofModel = ofModel.Concat(ModelSettings.Successes);

        if (HasChannelCapacity)
            ofModel = ofModel.Append(ModelSettings.ChannelCapacity);

        foreach (
            Setting axis in (Setting[])
                [.. scenario.OwnParameters, .. scenario.Parameters, .. ofModel, RunSettings.Slots, RunSettings.Seed]
        )
            _axes.TryAdd(axis.Column, axis);
    }

    public override bool IsNetwork => _scenario.IsNetwork;

    public override IReadOnlyList<TableOutline> Tables { get; }

    public override IReadOnlyList<Definition> Definitions => field ??= [.. _scenario.AllDefinitions];

    public override IReadOnlyList<NumberArray> Arrays => _scenario.Arrays;

    public override IReadOnlyCollection<string> DeclaredNames { get; }

    public override Definition? Objective => _scenario.Objective;

    /// <inheritdoc cref="Scenario.HasChannelCapacity"/>
    public bool HasChannelCapacity => _scenario.HasChannelCapacity;

    /// <summary>Null for a size, which no setting has.</summary>
    public Setting? SettingOf(KnownName name) =>
        name.Table == Op.Scenario
            ? _axes.GetValueOrDefault(name.Name)
            : Array.Find(NodeKeys.For(Tables[name.Table].Kind), key => key.Column == name.Name);

    /// <summary>The name of the axis and the column that it has, where it has them.</summary>
    public string KeyOf(KnownName name) =>
        name.Table == Op.Scenario ? name.Name : $"{Tables[name.Table].Name}.{name.Name}";

    public GivenValues GivenOf(int table) => table == Op.Scenario ? _scenario.Given : _scenario.Nodes[table].Given;

    public override Definition? Following(int table, string key) => _following.GetValueOrDefault((table, key));

    public override bool IsOwnParameter(string name) =>
        _scenario.OwnParameters.Any(parameter => parameter.Column == name);

    public override bool IsParameter(string name) => _scenario.Parameters.Any(parameter => parameter.Column == name);

    /// <summary>Every point asks for this, and few scenarios need the work.</summary>
    public string MeaningOf(Formula formula) => _hasCapitals ? formula.Meaning(DeclaredNames) : formula.Canonical;

    public override IEnumerable<string> KnownNames(int table) =>
        table == Op.Scenario ? _axes.Keys.Append(KnownName.AllNodes)
        : IsNetwork ? NodeKeys.For(Tables[table].Kind).Select(key => key.Column).Append(KnownName.Place)
        : TwoNodeKeys[table].Keys;

    public override Op? Known(Graph graph, int table, string name, Range span)
    {
        if (table != Op.Scenario && !IsNetwork)
            return !TwoNodeKeys[table].TryGetValue(name, out string? axis) ? null
                : axis is null ? graph.Number(1)
                : Known(graph, Op.Scenario, axis, span);

        // A parameter of a policy in C# may be named in Greek.
        string column =
            table == Op.Scenario && !_axes.ContainsKey(name)
                ? _scenario.OwnParameters.Select(own => own.Column).FirstOrDefault(key => Spelling.Plain(key) == name)
                    ?? name
                : name;
        KnownName known = new(table, column, Counts);
        if (SettingOf(known) is not Setting setting)
            return name == (table == Op.Scenario ? KnownName.AllNodes : KnownName.Place)
                ? Leaf(graph, known, table)
                : null;

        if (setting.Kind == ValueKind.Word)
            throw new FormulaException(span, $"{name} is a word, and {ForeignSyntax.NoWords}");
        // Any formula can read a table's count.
        if (setting == NodeKeys.Count)
            return Leaf(graph, known, Op.Scenario);

        bool hasValue = table == Op.Scenario || (setting.Default ?? (object?)setting.Derivation) is not null;
        return hasValue || GivenOf(table).Has(setting)
            ? Leaf(graph, known with { Range = RangeOf(setting) }, table)
            : throw new FormulaException(
                span,
                $"the node '{Tables[table].Name}' is given no {name}, and it has no default."
            );
    }

    public override string? WhyUnknown(int table, string name)
    {
        if (!IsNetwork)
            return NodeKeys.Has(Names.Normalise(name)) && !TwoNodeKeys.Any(keys => keys.ContainsKey(name))
                ? $"{name} is a key of a network's nodes. For the two nodes, add a name of your own to [parameters]."
                : null;

        return KnownSettings.StandingAxes.Any(axis => axis.Column == name) && !_axes.ContainsKey(name)
            ? $"{name} is not known here, since a network inherits no axis of the two-node model. "
                + "Read a node's own key as NODE.KEY, and put a value that nodes share in [parameters]."
            : null;
    }

    private static bool IsPreset(Value channel) => ModelSettings.IsPreset(channel.Word!);

    private static Op Leaf(Graph graph, KnownName name, int table) =>
        graph.Leaf(Operation.Known, name, table, Time.BeforeRun);

    private static Interval RangeOf(Setting setting) =>
        setting.Words.Contains(Setting.Unlimited)
            ? new(setting.Min, double.PositiveInfinity)
            : Interval.Finite.Within(setting.Min, setting.Max) with
            {
                IsWhole = setting.Kind == ValueKind.Whole,
            };

    private static Dictionary<string, string?> KeysOfNode(int number, Setting rate, Setting capacity) =>
        new()
        {
            [rate.Column] = rate.Column,
            [capacity.Column] = capacity.Column,
            ["p"] = $"p{number}_alone",
            ["q"] = $"q{number}",
            ["snr_db"] = $"snr{number}_db",
            ["threshold_db"] = $"threshold{number}_db",
            ["weight"] = null,
            [KnownName.Count] = null,
            [KnownName.Place] = null,
        };

    private static TableOutline TableOf(NodeGroup node)
    {
        int? most = node
            .Given.Of(NodeKeys.Count)
            .Extremes.Max(count => count.Formula is null ? (int?)count.Whole : Limits.Nodes);
        bool[] onMains =
            node.Kind == NodeKind.Data
                ? [false]
                : [.. node.Given.Of(NodeKeys.Delta).Extremes.Select(delta => delta.Word is not null).Distinct()];
        return new(node.Name, node.Kind, most, onMains is [bool always] ? always : null) { HasBuffer = node.HasBuffer };
    }
}
