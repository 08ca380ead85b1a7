using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>Where the values that formulas read come from on one channel, and so which axes they need.</summary>
internal sealed class BlockReads(GridFormulas formulas, string channel)
{
    private static readonly string[] FadingNames = ["snr1_db", "threshold1_db", "snr2_db", "threshold2_db"];

    public GridFormulas Formulas => formulas;

    /// <summary>The keys that the block's formulas read, whether or not they were given.</summary>
    public HashSet<string> Keys { get; } = [];

    private ScenarioOutline Outline => formulas.Outline;

    private bool IsFading => channel == ModelSettings.Rayleigh;

    /// <summary>A block's axes, then those that only formulas need, each with the values that must be tried.</summary>
    public Axis[] Complete(Axis[] axes, SlotProgram program)
    {
        OrderedDictionary<string, Axis> all = new(axes.Select(axis => KeyValuePair.Create(axis.Key, axis)));
        Include(GridFormulas.Reads(program.Ops), Checking.Extremes);
        Include(GridFormulas.Reads(Op.Closure(KnownIndices.In(program.Ops))), Checking.Every);
        for (int i = 0; i < all.Count; i++)
        {
            Axis axis = all.GetAt(i).Value;
            foreach (Formula formula in axis.Follows ? [] : axis.Values.Formulas)
            {
                all[axis.Key] = all[axis.Key] with { Checking = Checking.Every };
                Include(GridFormulas.Reads(formulas.Of(axis.Table, formula).Ops), Checking.Every);
            }
        }

        return [.. all.Values];

        void Include(IEnumerable<KnownName> names, Checking checking)
        {
            foreach (Axis read in names.SelectMany(AxesOf))
            {
                Axis axis = all.GetValueOrDefault(read.Key, read);
                all[axis.Key] = axis with { Checking = checking > axis.Checking ? checking : axis.Checking };
            }
        }
    }

    /// <summary>Null where the value is given, or is a plain default.</summary>
    public Derivation? DerivationOf(KnownName name)
    {
        if (name.Name == Derivation.UsualSenders)
            return UsualSenders();

        Setting? setting = Outline.SettingOf(name);
        if (setting == NodeKeys.P && IsFading)
            return new(["snr_db", "threshold_db"], values => Link.FromDecibels(values[0], values[1]).Alone);

        bool isPreset = ModelSettings.IsPreset(channel);
        if (setting == NodeKeys.P && isPreset)
            return new([ModelSettings.AloneOf(Outline.Tables[name.Table].Kind).Column], values => values[0]);

        if (Outline.IsNetwork && !isPreset && ModelSettings.Successes.Contains(setting))
            throw ExperimentException.About(
                ModelSettings.Channel.Name,
                $"a formula reads {name.Name}, which a network has only on strong and weak, and not on {channel}."
            );

        if (setting is not { Default: null } || Outline.GivenOf(name.Table).Has(setting))
            return null;

        if (setting == ModelSettings.Threshold1 || setting == ModelSettings.Threshold2)
            return new([ModelSettings.Threshold.Column], values => values[0]);

        int success = Array.IndexOf(ModelSettings.Successes, setting);
        return success < 0 ? setting.Derivation
            : IsFading ? new(FadingNames, values => Fading(values).Successes[success])
            : setting == ModelSettings.PBoth ? new(["p1_together", "p2_together"], values => values[0] * values[1])
            : new([], _ => ModelSettings.Preset(channel).Successes[success]);
    }

    /// <summary>A name that a derivation reads is its node's where that has it, and else the scenario's.</summary>
    public KnownName ReadBy(KnownName derived, string name) =>
        Outline.SettingOf(new(derived.Table, name)) is null ? new(Op.Scenario, name) : new(derived.Table, name);

    private static Channel Fading(double[] values) =>
        Channel.Rayleigh(Link.FromDecibels(values[0], values[1]), Link.FromDecibels(values[2], values[3]));

    private Derivation UsualSenders() =>
        channel != ModelSettings.Collision ? new([], _ => NetworkModel.UsualSharing)
        : Outline.HasChannelCapacity ? new([ModelSettings.ChannelCapacity.Column], values => values[0])
        : new([], _ => 1);

    private IEnumerable<Axis> AxesOf(KnownName name)
    {
        Keys.Add(Outline.KeyOf(name));
        if (DerivationOf(name) is Derivation derivation)
            return derivation.Reads.SelectMany(read => AxesOf(ReadBy(name, read)));

        // A size follows from counts, which can be formulas of other axes.
        if (Outline.SettingOf(name) is not Setting setting)
            return Outline.IsNetwork ? Enumerable.Range(0, Outline.Tables.Count).SelectMany(CountOf) : [];

        GivenValues given = Outline.GivenOf(name.Table);
        return name.Table == Op.Scenario || given.Has(setting)
            ? [new(Outline.KeyOf(name), setting, given.Of(setting), name.Table) { IsOnlyRead = true }]
            : [];

        IEnumerable<Axis> CountOf(int table) => AxesOf(new(table, KnownName.Count));
    }
}
