using System.Collections.Immutable;

namespace AoiMonteCarlo.Values;

/// <summary>The settings that a user gave, as typed and as read. It never changes; adding gives a new one.</summary>
internal sealed class GivenValues
{
    private readonly ImmutableSortedDictionary<string, (string Text, ValueList Values)> _given;

    private GivenValues(ImmutableSortedDictionary<string, (string, ValueList)> given) => _given = given;

    public static GivenValues None { get; } =
        new(ImmutableSortedDictionary.Create<string, (string, ValueList)>(StringComparer.Ordinal));

    public IEnumerable<KeyValuePair<string, string>> Texts =>
        _given.Select(pair => KeyValuePair.Create(pair.Key, pair.Value.Text));

    public GivenValues With(Setting setting, string text) =>
        new(_given.SetItem(setting.Name, (text.Trim(), new ValueParser(setting, text).Parse())));

    public bool Has(Setting setting) => _given.ContainsKey(setting.Name);

    /// <summary>The values given, or else the default, or else none.</summary>
    public ValueList Of(Setting setting) =>
        _given.TryGetValue(setting.Name, out (string Text, ValueList Values) given) ? given.Values
        : setting.Default is null ? ValueList.Empty
        : new ValueParser(setting, setting.Default).Parse();

    public Value? One(Setting setting) => Of(setting) is [Value value, ..] ? value : null;
}
