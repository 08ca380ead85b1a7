using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Simulation;

/// <summary>The settings that all points of an experiment share.</summary>
internal sealed class RunRules
{
    private RunRules() { }

    public int Replicas { get; private init; }

    /// <summary>Null for an automatic warm-up.</summary>
    public long? Warmup { get; private init; }

    public double Confidence { get; private init; }

    public double? Precision { get; private init; }

    public MetricKind[] Targets { get; private init; } = [];

    public long MaxSlots { get; private init; }

    public bool UsesControls { get; private init; }

    public int[] AgeThresholds { get; private init; } = [];

    public int[] QueueThresholds { get; private init; } = [];

    public double[] Quantiles { get; private init; } = [];

    public bool IndependentPoints { get; private init; }

    public bool NeedsPairs { get; private init; }

    public int Threads { get; private init; }

    /// <summary>Every two-node point has the same metrics, so a sweep builds them once.</summary>
    public MetricSet TwoNodeMetrics =>
        field ??= new([new("data", NodeKind.Data), new("sensor", NodeKind.Sensor)], this, isNetwork: false);

    public static RunRules From(GivenValues all, Mode mode)
    {
        // Exact values do not depend on how a simulation would be run.
        GivenValues given = mode == Mode.Run ? all : GivenValues.None;
        bool precise = given.Has(KnownSettings.Precision);
        string[] targets = given.Has(KnownSettings.Target)
            ? [.. given.Of(KnownSettings.Target).Select(value => value.Word!)]
            : ["aoi", "peak_aoi"];
        return new()
        {
            Replicas = (int)given.Of(KnownSettings.Replicas)[0].Whole,
            Warmup = given.One(KnownSettings.Warmup) is { Word: null } warmup ? warmup.Whole : null,
            Confidence = given.Of(KnownSettings.Confidence)[0].Number,
            Precision = given.One(KnownSettings.Precision)?.Number,
            Targets = precise ? Array.FindAll(Enum.GetValues<MetricKind>(), kind => targets.Contains(kind.Name())) : [],
            MaxSlots = precise ? given.Of(KnownSettings.MaxSlots)[0].Whole : 0,
            UsesControls = given.One(KnownSettings.Estimator)?.Word == "control",
            AgeThresholds = [.. all.Of(KnownSettings.AgeThresholds).Select(value => (int)value.Whole).Order()],
            QueueThresholds = [.. all.Of(KnownSettings.QueueThresholds).Select(value => (int)value.Whole).Order()],
            Quantiles = [.. all.Of(KnownSettings.Quantiles).Select(value => value.Number).Order()],
            IndependentPoints = given.One(KnownSettings.IndependentPoints)?.Word == "true",
            NeedsPairs = all.Has(KnownSettings.Against),
            Threads = (int)(all.One(KnownSettings.Threads)?.Whole ?? GrantedCores()),
        };
    }

    /// <summary>Everything here that changes a number in the results, by its setting's name.</summary>
    public IEnumerable<(string Name, string Value)> Identity()
    {
        static string List(IEnumerable<string> values) => string.Join(',', values.DefaultIfEmpty("none"));
        yield return (KnownSettings.Replicas.Name, Numbers.Text(Replicas));
        yield return (KnownSettings.Warmup.Name, Warmup is long slots ? Numbers.Text(slots) : KnownSettings.Auto);
        yield return (KnownSettings.Confidence.Name, Numbers.Text(Confidence));
        yield return (KnownSettings.Precision.Name, Precision is double precision ? Numbers.Text(precision) : "none");
        yield return (KnownSettings.Target.Name, List(Targets.Select(kind => kind.Name())));
        yield return (KnownSettings.MaxSlots.Name, Numbers.Text(MaxSlots));
        yield return (KnownSettings.Estimator.Name, UsesControls ? "control" : "plain");
        yield return (KnownSettings.AgeThresholds.Name, List(AgeThresholds.Select(level => Numbers.Text(level))));
        yield return (KnownSettings.QueueThresholds.Name, List(QueueThresholds.Select(level => Numbers.Text(level))));
        yield return (KnownSettings.Quantiles.Name, List(Quantiles.Select(Numbers.Text)));
        yield return (KnownSettings.IndependentPoints.Name, IndependentPoints ? "on" : "off");
    }

    /// <summary>The runtime honours affinity and container limits, but some clusters enforce neither and only say what they grant.</summary>
    private static int GrantedCores() =>
        int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int granted) && granted > 0
            ? Math.Min(granted, Environment.ProcessorCount)
            : Environment.ProcessorCount;
}
