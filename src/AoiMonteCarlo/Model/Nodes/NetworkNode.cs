using AoiMonteCarlo.Model;

namespace AoiMonteCarlo;

/// <summary>What a node sends.</summary>
public enum NodeKind
{
    /// <summary>Packets from a queue.</summary>
    Data,

    /// <summary>Fresh samples, at one unit of energy each.</summary>
    Sensor,
}

/// <summary>One node of a network, as a policy sees it when it is set up.</summary>
public sealed class NetworkNode
{
    internal NetworkNode(string name, NodeKind kind)
    {
        Name = name;
        Kind = kind;
    }

    /// <summary>The name in the result table.</summary>
    public string Name { get; }

    /// <summary>Data node or sensor.</summary>
    public NodeKind Kind { get; }

    /// <summary>Packets (λ) or units of energy (δ) per slot. It is 1 on mains power.</summary>
    /// <exception cref="ExperimentException">It follows the state.</exception>
    public double Rate => KnownRate ?? throw FollowsState(IsSensor ? "delta" : "lambda", "");

    /// <summary>
    /// A sensor's updates per slot (λ). It is null for one that samples at will, and for a data node.
    /// </summary>
    /// <exception cref="ExperimentException">It follows the state.</exception>
    public double? UpdateRate => Buffer is null ? null : Buffer.Rate ?? throw FollowsState("lambda", "");

    /// <summary>Whether this is a sensor that is always charged.</summary>
    public bool OnMains { get; internal init; }

    /// <summary>The most that the queue or battery holds, or null for no limit.</summary>
    public int? Capacity { get; internal init; }

    /// <summary>A sensor's weight in <c>weighted_aoi</c>.</summary>
    public double Weight { get; internal init; } = 1;

    /// <summary>The probability of success when no other node sends.</summary>
    /// <exception cref="ExperimentException">It follows the state.</exception>
    public double SuccessAlone => KnownSuccess ?? throw FollowsState("p", " Read SuccessAlone(node) from the slot.");

    /// <summary>Null where it follows the state.</summary>
    internal double? KnownRate { get; init; } = 1;

    /// <inheritdoc cref="KnownRate"/>
    internal double? KnownSuccess { get; init; } = 1;

    /// <summary>Null for a sensor that samples at will, and for a data node.</summary>
    internal UpdateBuffer? Buffer { get; init; }

    /// <summary>For one of the <see cref="UpdateQueues"/>, its sensor's place.</summary>
    internal int? Owner { get; init; }

    /// <summary>Whether a formula can keep it from sending.</summary>
    internal bool HasReady { get; init; }

    /// <summary>Whether nothing but an empty store keeps it from sending.</summary>
    internal bool NeedsOnlyStore => Buffer is null && !HasReady;

    /// <summary>The name of its table, if the rows of that are pooled.</summary>
    internal string? Pool { get; init; }

    internal Link Link { get; init; }

    /// <summary>The age in an empty start, where the user chose it.</summary>
    internal int? StartAge { get; init; }

    internal bool IsSensor => Kind == NodeKind.Sensor;

    private ExperimentException FollowsState(string key, string remedy) =>
        new($"A policy asks its setup for the {key} of '{Name}', which follows the state.{remedy}");
}
