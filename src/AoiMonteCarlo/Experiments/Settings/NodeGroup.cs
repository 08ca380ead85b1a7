using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo;

/// <summary>
/// A node of a network, or with <c>count</c> several alike. It never changes; each <c>With</c> gives a new one.
/// </summary>
public sealed class NodeGroup
{
    internal const string Pooled = "pooled";

    private static readonly Setting Pooling = Setting.Choice(Pooled, "false", "", "true", "false").AsFlag();

    /// <summary>A node with every key at its default.</summary>
    /// <exception cref="ExperimentException">The name is not a letter and then letters, digits, - and _.</exception>
    public NodeGroup(string name, NodeKind kind)
        : this(name, kind, GivenValues.None)
    {
        if (!Names.IsPlain(name))
            throw new ExperimentException($"'{Names.Clip(name)}' cannot name a node. {Names.Rule}", "name");
    }

    private NodeGroup(string name, NodeKind kind, GivenValues given) => (Name, Kind, Given) = (name, kind, given);

    internal string Name { get; }

    internal NodeKind Kind { get; }

    internal GivenValues Given { get; }

    /// <summary>Whether it is a sensor whose updates arrive at random.</summary>
    internal bool HasBuffer => Kind == NodeKind.Sensor && Given.Has(NodeKeys.UpdateRate);

    /// <summary>Whether its nodes have one set of rows together. That is no axis, and no part of a point.</summary>
    internal bool IsPooled => Given.One(Pooling)?.Word == "true";

    /// <summary>The keys as typed.</summary>
    internal IEnumerable<KeyValuePair<string, string>> Texts => Given.Texts;

    /// <summary>The keys that were given, each of which is an axis and a column.</summary>
    internal IEnumerable<Setting> Keys => NodeKeys.For(Kind).Where(Given.Has);

    /// <summary>Sets a key of the scenario file's node table to a value, a formula, a list or a range.</summary>
    /// <exception cref="ExperimentException">The key or the value is not allowed.</exception>
    public NodeGroup With(string key, string values) => With(key, values, source: null);

    /// <summary>Sets a key of the scenario file's node table to one number or several.</summary>
    /// <exception cref="ExperimentException">The key or a value is not allowed.</exception>
    public NodeGroup With(string key, params double[] values) => With(key, Numbers.List(values));

    internal NodeGroup With(string key, string values, Source? source)
    {
        Setting setting = NodeKeys.For(Kind).Append(Pooling).FirstOrDefault(known => known.Name == Names.Spelt(key))
            ?? throw NoSuchKey(key);
        return new(Name, Kind, Given.With(setting, values, source));
    }

    /// <inheritdoc cref="GivenValues.Only"/>
    internal NodeGroup Only(Setting key, Func<Value, bool> passes) => new(Name, Kind, Given.Only(key, passes));

    internal string Column(Setting key) => $"{Name}.{key.Column}";

    private ExperimentException NoSuchKey(string key)
    {
        string kind = Kind == NodeKind.Data ? "data node" : "sensor";
        string[] known = [.. NodeKeys.For(Kind).Select(setting => setting.Column), Pooled];
        return new(
            $"a {kind} has no key '{Names.Clip(key)}'.{Names.Suggest(key, known)} "
                + $"Its keys are name, kind, {string.Join(", ", known)}.",
            key
        )
        {
            IsUnknownKey = true,
        };
    }
}
