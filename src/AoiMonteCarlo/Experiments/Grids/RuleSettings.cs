using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>Turns settings into <see cref="RunRules"/>, and back into what a stored file must agree on.</summary>
internal static class RuleSettings
{
    private const string None = "none";

    private static readonly string[] DefaultTargets = [MetricKind.Aoi.Name(), MetricKind.PeakAoi.Name()];

    public static RunRules Read(GivenValues all, Mode mode)
    {
        // Exact values do not depend on how a simulation would be run.
        GivenValues given = mode == Mode.Run ? all : GivenValues.None;
        bool precise = given.Has(RunSettings.Precision);
        Value replicas = given.Of(RunSettings.Replicas)[0];
        long? warmup = given.One(RunSettings.Warmup) is { Word: null } number ? number.Whole : null;
        return new()
        {
            Replicas = (int)(replicas.Word is null ? replicas : RunSettings.Replicas.DefaultValues[0]).Whole,
            ReplicasAreAutomatic = precise && replicas.Word is not null,
            Warmup = warmup,
            MaxWarmup = warmup is null ? given.One(RunSettings.MaxWarmup)?.Whole : null,
            Confidence = given.Of(RunSettings.Confidence)[0].Number,
            Precision = given.One(RunSettings.Precision)?.Number,
            Targets = precise ? Targets(given) : [],
            MaxSlots = precise ? given.Of(RunSettings.MaxSlots)[0].Whole : 0,
            UsesControls = given.One(RunSettings.Estimator)?.Word == RunSettings.ControlEstimator,
            Tails = Tails(all),
            IndependentPoints = given.One(RunSettings.IndependentPoints)?.Word == "true",
            NeedsPairs = all.Has(RunSettings.Against),
            Threads = (int)(all.One(RunSettings.Threads)?.Whole ?? GrantedCores()),
        };
    }

    /// <summary>Every rule that changes a number in the results, by its setting's name.</summary>
    public static IEnumerable<(string Name, string Value)> Identity(RunRules rules)
    {
        (Setting Setting, string Value)[] values =
        [
            (RunSettings.Replicas, rules.ReplicasAreAutomatic ? RunSettings.Auto : Numbers.Text(rules.Replicas)),
            (RunSettings.Warmup, rules.Warmup is long slots ? Numbers.Text(slots) : RunSettings.Auto),
            (RunSettings.MaxWarmup, rules.MaxWarmup is long most ? Numbers.Text(most) : None),
            (RunSettings.Confidence, Numbers.Text(rules.Confidence)),
            (RunSettings.Precision, rules.Precision is double precision ? Numbers.Text(precision) : None),
            (RunSettings.Target, List(rules.Targets)),
            (RunSettings.MaxSlots, Numbers.Text(rules.MaxSlots)),
            (RunSettings.Estimator, rules.UsesControls ? RunSettings.ControlEstimator : RunSettings.PlainEstimator),
            (RunSettings.AgeThresholds, List(rules.Tails.AgeThresholds.Select(level => Numbers.Text(level)))),
            (RunSettings.QueueThresholds, List(rules.Tails.QueueThresholds.Select(level => Numbers.Text(level)))),
            (RunSettings.Quantiles, List(rules.Tails.Quantiles.Select(Numbers.Text))),
            (RunSettings.IndependentPoints, rules.IndependentPoints ? "on" : "off"),
        ];
        return values.Select(entry => (entry.Setting.Name, entry.Value));
    }

    public static string[] Targets(GivenValues given)
    {
        if (!given.Has(RunSettings.Target))
            return DefaultTargets;
        IEnumerable<string> names = given.Of(RunSettings.Target).Select(value => value.Word!);
        return [.. names.OrderBy(MetricKinds.Place).ThenBy(name => name, StringComparer.Ordinal)];
    }

    private static string List(IEnumerable<string> values) => string.Join(',', values.DefaultIfEmpty(None));

    private static TailLevels Tails(GivenValues given) =>
        new(
            [.. given.Of(RunSettings.AgeThresholds).Select(value => (int)value.Whole).Order()],
            [.. given.Of(RunSettings.QueueThresholds).Select(value => (int)value.Whole).Order()],
            [.. given.Of(RunSettings.Quantiles).Select(value => value.Number).Order()]
        );

    /// <summary>
    /// The runtime honours affinity and container limits, but some clusters only say what they grant.
    /// </summary>
    private static int GrantedCores()
    {
        bool isTold = int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int granted);
        return isTold && granted > 0 ? Math.Min(granted, Environment.ProcessorCount) : Environment.ProcessorCount;
    }
}
