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

    /// <summary>
    /// For a pooled row, the metric at each of its nodes. Its own node and place are the first one's.
    /// </summary>
    public Metric[] Members { get; init; } = [];

    /// <summary>Whether it is estimated and checked only for the sake of a pooled row.</summary>
    public bool IsMember { get; init; }

    /// <summary>Its <see cref="Members"/>, or else itself.</summary>
    public Metric[] AtNodes => Members.Length > 0 ? Members : [this];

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

    /// <summary>Whether it is there only because the user gave a level for it.</summary>
    public bool IsTail => Level is not null;

    public bool IsPerSlot => Denominator == (int)Total.Slots;

    /// <summary>Whether its range ends short of where an age or a queue can get to.</summary>
    public bool IsBounded => Max - Min < Limits.LoadedStore;

    public static Metric OfSystem(MetricKind kind, params Term[] terms) =>
        new(kind, null, WholeSystem) { Numerator = terms };

    /// <summary>A multiple of what it divides by.</summary>
    public Term[] Divisor(double factor = 1) =>
        IsPerSlot || Members.Length == 0
            ? [new(Denominator, factor * Math.Max(Members.Length, 1))]
            : Array.ConvertAll(Members, member => new Term(member.Denominator, factor));

    /// <summary>Whether this measures at a node what another metric does at its own.</summary>
    public bool IsSameAt(int node, Metric other) =>
        (Node, Kind, Name, Level) == (node, other.Kind, other.Name, other.Level);

    /// <summary>This metric with no upper end to its range.</summary>
    public Metric From(double least) => this with { Min = least, Max = double.PositiveInfinity };

    /// <summary>This metric as an average over some of its node's events, not over slots.</summary>
    public Metric Per(NodeTotal events) => this with { Denominator = TotalsLayout.Index(Node, events) };
}
