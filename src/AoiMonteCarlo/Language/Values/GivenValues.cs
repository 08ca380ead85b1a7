using System.Collections.Immutable;

namespace AoiMonteCarlo.Language;

/// <summary>The settings that a user gave, as typed and as read. It never changes; adding gives a new one.</summary>
internal sealed class GivenValues
{
    private readonly ImmutableSortedDictionary<string, Entry> _given;

    private GivenValues(ImmutableSortedDictionary<string, Entry> given) => _given = given;

    public static GivenValues None { get; } =
        new(ImmutableSortedDictionary.Create<string, Entry>(StringComparer.Ordinal));

    public IEnumerable<KeyValuePair<string, string>> Texts =>
        _given.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Text));

    /// <summary>The values that read other values.</summary>
    public IEnumerable<(Setting Setting, Formula Formula)> Formulas =>
        _given.Values.SelectMany(entry => entry.Values.Formulas, (entry, formula) => (entry.Setting, formula));

    public GivenValues With(Setting setting, string text, Source? source = null) =>
        new(_given.SetItem(setting.Name, new(setting, text.Trim(), setting.Parse(text, source))));

    /// <summary>These with some of a given setting's values. With none left, it counts as not given.</summary>
    public GivenValues Only(Setting setting, Func<Value, bool> passes) =>
        Of(setting).Only(passes) is { Length: > 0 } left
            ? new(_given.SetItem(setting.Name, _given[setting.Name] with { Values = left }))
            : Without(setting);

    public GivenValues OverriddenBy(GivenValues others) => new(_given.SetItems(others._given));

    public GivenValues Without(Setting setting) => new(_given.Remove(setting.Name));

    public bool Has(Setting setting) => _given.ContainsKey(setting.Name);

    /// <summary>The values given, or else the default, or else none.</summary>
    public ValueList Of(Setting setting) =>
        _given.TryGetValue(setting.Name, out Entry? given) ? given.Values : setting.DefaultValues;

    /// <summary>As typed, or null if it is not given.</summary>
    public string? TextOf(Setting setting) => _given.GetValueOrDefault(setting.Name)?.Text;

    public Value? One(Setting setting) => Of(setting) is [Value value, ..] ? value : null;

    private sealed record Entry(Setting Setting, string Text, ValueList Values);
}
