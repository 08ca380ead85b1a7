using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Measures;

/// <summary>A multiple of one of a replica's totals.</summary>
internal readonly record struct Term(int Total, double Factor = 1)
{
    public Term(Total total, double factor = 1)
        : this((int)total, factor) { }

    public Term(int node, NodeTotal total, double factor = 1)
        : this(TotalsLayout.Index(node, total), factor) { }
}

/// <summary>A sum of totals whose mean is zero by construction.</summary>
/// <param name="Unit">The level that one of its events weighs, if not 1. A control must stand for many events.</param>
internal readonly record struct Control(Term[] Terms, Term? Unit = null);

/// <summary>A multiple of a formula's value, for the node at a place of its table.</summary>
internal sealed record Summand(double Factor, Op Value, int Place);

/// <summary>A row of the table: a sum of totals over a total, with the range that it must lie in.</summary>
internal sealed record Metric(MetricKind Kind, string? NodeName, int Node, double? Level = null)
{
    /// <summary>The <see cref="Node"/> of a metric that belongs to none.</summary>
    public const int WholeSystem = -1;

    /// <summary>Null for a built-in metric.</summary>
    public TypedMetric? Typed { get; init; }

    /// <summary>For a typed metric, its node's place in its table.</summary>
    public int Place { get; init; }

    /// <summary>For a part of a typed metric that a chain solves alone, what stands in place of its formula.</summary>
    public Summand[]? Summands { get; init; }

    public string Name => Typed?.Name ?? Kind.Name();

    /// <summary>Whether each slot adds a whole number. If not, its unit is unknown.</summary>
    public bool IsCount { get; init; } = true;

    /// <summary>Whether it is an age that grows with a queue of updates.</summary>
    public bool FollowsQueue { get; init; }

    /// <summary>What a typed metric's totals leave out of each value. A second term restores it.</summary>
    public double Offset { get; init; }

    public Term[] Numerator { get; init; } = [];

    public int Denominator { get; init; } = (int)Total.Slots;

    public double Min { get; init; }

    public double Max { get; init; } = 1;

    public bool IsPerSlot => Denominator == (int)Total.Slots;

    /// <summary>Whether its range ends short of where an age or a queue can get to.</summary>
    public bool IsBounded => Max - Min < Limits.LoadedStore;

    public static Metric OfSystem(MetricKind kind, params Term[] terms) =>
        new(kind, null, WholeSystem) { Numerator = terms };

    /// <summary>Whether this measures at a node what another metric does at its own.</summary>
    public bool IsSameAt(int node, Metric other) =>
        (Node, Kind, Name, Level) == (node, other.Kind, other.Name, other.Level);

    /// <summary>This metric with no upper end to its range.</summary>
    public Metric From(double least) => this with { Min = least, Max = double.PositiveInfinity };

    /// <summary>This metric as an average over some of its node's events, not over slots.</summary>
    public Metric Per(NodeTotal events) => this with { Denominator = TotalsLayout.Index(Node, events) };
}
