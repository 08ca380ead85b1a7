using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Model;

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
        bool precise = given.Has(Settings.Precision);
        string[] targets = given.Has(Settings.Target)
            ? [.. given.Of(Settings.Target).Select(value => value.Word!)]
            : ["aoi", "peak_aoi"];
        return new()
        {
            Replicas = (int)given.Of(Settings.Replicas)[0].Whole,
            Warmup = given.One(Settings.Warmup) is { Word: null } warmup ? warmup.Whole : null,
            Confidence = given.Of(Settings.Confidence)[0].Number,
            Precision = given.One(Settings.Precision)?.Number,
            Targets = precise ? Array.FindAll(Enum.GetValues<MetricKind>(), kind => targets.Contains(kind.Name())) : [],
            MaxSlots = precise ? given.Of(Settings.MaxSlots)[0].Whole : 0,
            UsesControls = given.One(Settings.Estimator)?.Word == "control",
            AgeThresholds = [.. all.Of(Settings.AgeThresholds).Select(value => (int)value.Whole).Order()],
            QueueThresholds = [.. all.Of(Settings.QueueThresholds).Select(value => (int)value.Whole).Order()],
            Quantiles = [.. all.Of(Settings.Quantiles).Select(value => value.Number).Order()],
            IndependentPoints = given.One(Settings.IndependentPoints)?.Word == "true",
            NeedsPairs = all.Has(Settings.Against),
            Threads = (int)(all.One(Settings.Threads)?.Whole ?? GrantedCores()),
        };
    }

    /// <summary>Everything here that changes a number in the results, by its setting's name.</summary>
    public IEnumerable<(string Name, string Value)> Identity()
    {
        static string List(IEnumerable<string> values) => string.Join(',', values.DefaultIfEmpty("none"));
        yield return (Settings.Replicas.Name, Numbers.Text(Replicas));
        yield return (Settings.Warmup.Name, Warmup is long slots ? Numbers.Text(slots) : Settings.Auto);
        yield return (Settings.Confidence.Name, Numbers.Text(Confidence));
        yield return (Settings.Precision.Name, Precision is double precision ? Numbers.Text(precision) : "none");
        yield return (Settings.Target.Name, List(Targets.Select(kind => kind.Name())));
        yield return (Settings.MaxSlots.Name, Numbers.Text(MaxSlots));
        yield return (Settings.Estimator.Name, UsesControls ? "control" : "plain");
        yield return (Settings.AgeThresholds.Name, List(AgeThresholds.Select(level => Numbers.Text(level))));
        yield return (Settings.QueueThresholds.Name, List(QueueThresholds.Select(level => Numbers.Text(level))));
        yield return (Settings.Quantiles.Name, List(Quantiles.Select(Numbers.Text)));
        yield return (Settings.IndependentPoints.Name, IndependentPoints ? "on" : "off");
    }

    /// <summary>The runtime honours affinity and container limits, but some clusters enforce neither and only say what they grant.</summary>
    private static int GrantedCores() =>
        int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), out int granted) && granted > 0
            ? Math.Min(granted, Environment.ProcessorCount)
            : Environment.ProcessorCount;
}
