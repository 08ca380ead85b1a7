using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Guards;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Metrics;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Simulation;

/// <summary>A sum of totals whose mean is zero by construction. It is used only if its variance shows enough events of about <see cref="Unit"/>.</summary>
internal readonly record struct Control(Term[] Terms, Term? Unit = null);

/// <summary>All that the driver needs of a model, so that two nodes and networks share one driver.</summary>
internal abstract class PointPlan(MetricSet metrics, PolicySettings settings)
{
    public TotalsLayout Layout => metrics.Layout;

    public Metric[] Metrics => metrics.Metrics;

    public PolicySettings Settings => settings;

    public bool QueueSteersPolicy => settings.IsDpp || settings.Kind == PolicyKind.Other;

    /// <summary>The growth of all batteries together.</summary>
    public Term[] Charging =>
        [
            .. Layout
                .Kinds.Index()
                .Where(node => node.Item == NodeKind.Sensor)
                .Select(node => new Term(node.Index, NodeTotal.StoreChange)),
        ];

    /// <summary>The work of one slot, where a two-node slot is 1.</summary>
    public abstract int Cost { get; }

    public abstract int BlockLength { get; }

    /// <summary>Whether empty and loaded starts might settle apart.</summary>
    public abstract bool MayHaveTwoModes { get; }

    /// <summary>Whether theory settles if the queues are stable and if the run is in the long-run mode. If not, a pilot must.</summary>
    public abstract bool IsUnderstood { get; }

    /// <summary>The sensors whose batteries can both rise and fall.</summary>
    public abstract IEnumerable<(int Node, bool IsFinite)> Batteries { get; }

    /// <summary>A length up to which the policy is known to treat all queues that are not empty alike.</summary>
    public virtual double QueueIgnoredBelow => 0;

    public abstract NodeStart[] Start(bool loaded);

    public abstract Tile CreateTile(DrawBuffer draws, bool loaded, bool sumsForControls);

    public abstract IEnumerable<Control> Controls();

    /// <summary>Whether the metric provably has no long-run value.</summary>
    public abstract bool IsUnstable(Metric metric);

    /// <summary>Whether chance has no say in the metric. It is asked only where all replicas agree.</summary>
    public abstract bool IsForced(Metric metric);

    /// <summary>
    /// Whether the metric differs from the arrivals only by the change in a queue, whatever the policy does.
    /// </summary>
    public abstract bool IsConserved(Metric metric);

    public abstract KnownValues Known(Metric metric);

    /// <summary>Where theory shows that the measured slots were not in the long-run mode, says so.</summary>
    public virtual Diagnosis? CheckMode(Measurement measurement, bool startsAgreed) => null;

    /// <summary>A level for the loaded start that the store can hold.</summary>
    protected static int LoadedStore(double level, int? capacity) =>
        (int)Math.Min(Math.Min(level, Limits.LoadedStore), capacity ?? int.MaxValue);
}
