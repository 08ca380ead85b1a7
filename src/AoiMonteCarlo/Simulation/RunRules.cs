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
        bool precise = given.Has(RunSettings.Precision);
        string[] targets = given.Has(RunSettings.Target)
            ? [.. given.Of(RunSettings.Target).Select(value => value.Word!)]
            : ["aoi", "peak_aoi"];
        return new()
        {
            Replicas = (int)given.Of(RunSettings.Replicas)[0].Whole,
            Warmup = given.One(RunSettings.Warmup) is { Word: null } warmup ? warmup.Whole : null,
            Confidence = given.Of(RunSettings.Confidence)[0].Number,
            Precision = given.One(RunSettings.Precision)?.Number,
            Targets = precise ? Array.FindAll(Enum.GetValues<MetricKind>(), kind => targets.Contains(kind.Name())) : [],
            MaxSlots = precise ? given.Of(RunSettings.MaxSlots)[0].Whole : 0,
            UsesControls = given.One(RunSettings.Estimator)?.Word == "control",
            AgeThresholds = [.. all.Of(RunSettings.AgeThresholds).Select(value => (int)value.Whole).Order()],
            QueueThresholds = [.. all.Of(RunSettings.QueueThresholds).Select(value => (int)value.Whole).Order()],
            Quantiles = [.. all.Of(RunSettings.Quantiles).Select(value => value.Number).Order()],
            IndependentPoints = given.One(RunSettings.IndependentPoints)?.Word == "true",
            NeedsPairs = all.Has(RunSettings.Against),
            Threads = (int)(all.One(RunSettings.Threads)?.Whole ?? GrantedCores()),
        };
    }

    /// <summary>Everything here that changes a number in the results, by its setting's name.</summary>
    public IEnumerable<(string Name, string Value)> Identity()
    {
        static string List(IEnumerable<string> values) => string.Join(',', values.DefaultIfEmpty("none"));
        yield return (RunSettings.Replicas.Name, Numbers.Text(Replicas));
        yield return (RunSettings.Warmup.Name, Warmup is long slots ? Numbers.Text(slots) : RunSettings.Auto);
        yield return (RunSettings.Confidence.Name, Numbers.Text(Confidence));
        yield return (RunSettings.Precision.Name, Precision is double precision ? Numbers.Text(precision) : "none");
        yield return (RunSettings.Target.Name, List(Targets.Select(kind => kind.Name())));
        yield return (RunSettings.MaxSlots.Name, Numbers.Text(MaxSlots));
        yield return (RunSettings.Estimator.Name, UsesControls ? "control" : "plain");
        yield return (RunSettings.AgeThresholds.Name, List(AgeThresholds.Select(level => Numbers.Text(level))));
        yield return (RunSettings.QueueThresholds.Name, List(QueueThresholds.Select(level => Numbers.Text(level))));
        yield return (RunSettings.Quantiles.Name, List(Quantiles.Select(Numbers.Text)));
        yield return (RunSettings.IndependentPoints.Name, IndependentPoints ? "on" : "off");
    }

    /// <summary>The runtime honours affinity and container limits, but some clusters enforce neither and only say what they grant.</summary>
    private static int GrantedCores() =>
        int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int granted) && granted > 0
            ? Math.Min(granted, Environment.ProcessorCount)
            : Environment.ProcessorCount;
}
