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
    public double Rate { get; internal init; } = 1;

    /// <summary>Whether this is a sensor that is always charged.</summary>
    public bool OnMains { get; internal init; }

    /// <summary>The most that the queue or battery holds, or null for no limit.</summary>
    public int? Capacity { get; internal init; }

    /// <summary>A sensor's weight in <c>weighted_aoi</c>.</summary>
    public double Weight { get; internal init; } = 1;

    /// <summary>The probability of success when no other node sends.</summary>
    public double SuccessAlone { get; internal init; } = 1;

    internal Link Link { get; init; }

    /// <summary>The age in an empty start, where the user chose it.</summary>
    internal int? StartAge { get; init; }

    internal bool IsSensor => Kind == NodeKind.Sensor;
}
