using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>One use of <c>refine</c>, as a result file remembers it.</summary>
/// <param name="Given">Those of the <see cref="Settings"/> that were given.</param>
/// <param name="Where">The conditions on the points, if any.</param>
/// <param name="Grids">How many grids the file had by then.</param>
internal sealed record Refinement(GivenValues Given, string? Where, int Grids)
{
    /// <summary>None has a default, since a point keeps what it was run with.</summary>
    public static readonly Setting[] Settings =
    [
        Redefine(RunSettings.Precision, "Run again the points whose relative half-width is above this, such as 0.1%"),
        Redefine(RunSettings.Target, "The metrics that count; default those of the file, or aoi,peak_aoi"),
        Redefine(RunSettings.MaxSlots, "The most slots that precision may spend on a point; default as in the file"),
        Redefine(RunSettings.Slots, "The least measured slots per replica").AsSingle(),
        Redefine(RunSettings.Replicas, "The least replicas"),
        Redefine(RunSettings.Warmup, "The least warm-up"),
        Redefine(RunSettings.MaxWarmup, "The longest automatic warm-up. The cap of the first run does not hold"),
    ];

    /// <summary>Whether it was stopped, and only the points that it had finished were kept.</summary>
    public bool WasStopped { get; init; }

    /// <param name="typedMetrics">The user's own, which a target may name.</param>
    /// <exception cref="ExperimentException">A value is not allowed.</exception>
    public static GivenValues Read(IEnumerable<KeyValuePair<string, string>> texts, IEnumerable<string> typedMetrics)
    {
        GivenValues given = GivenValues.None;
        foreach ((string name, string text) in texts)
        {
            Setting setting = Settings.First(setting => setting.Name == name);
            bool isTarget = name == RunSettings.Target.Name;
            given = given.With(isTarget ? setting.WithWords([.. setting.Words, .. typedMetrics]) : setting, text);
        }

        return given;
    }

    /// <summary>Null where it was not given.</summary>
    public Value? this[Setting setting] => Given.Has(setting) ? Given.One(setting) : null;

    /// <summary>As it is typed in a shell.</summary>
    public string CommandFor(string file)
    {
        IEnumerable<KeyValuePair<string, string>> options = Where is null
            ? Given.Texts
            : Given.Texts.Append(new("where", Where));
        IEnumerable<string> words = options.Select(option => $" --{option.Key} {Names.ForShell(option.Value)}");
        return $"aoimc refine {Names.ForShell(file)}{string.Concat(words)}";
    }

    public bool AsksTheSameAs(Refinement other) =>
        Where == other.Where && Settings.All(setting => Given.Of(setting).SequenceEqual(other.Given.Of(setting)));

    private static Setting Redefine(Setting setting, string help) =>
        new(setting.Name, setting.Kind, setting.Arity, Default: null, help)
        {
            Min = setting.Min,
            Max = setting.Max,
            Exclusive = setting.Exclusive,
            Words = setting.Words,
        };
}
