using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo;

/// <summary>
/// A scheduler for the data node and the sensor, over a vector of replicas. Implement it on a struct and mark both
/// methods <see cref="MethodImplOptions.AggressiveInlining"/>, and it is compiled into the slot loop.
/// </summary>
public interface ITwoNodePolicy
{
    /// <summary>Who is to send. The engine silences a node whose store is empty.</summary>
    MaskPair Decide(in TwoNodeWide slot);

    /// <summary>Told after each slot who sent and who got through. A policy with no state leaves it empty.</summary>
    void Observe(MaskPair sent, MaskPair delivered);
}

/// <summary>One mask for the data node and one for the sensor.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
public readonly struct MaskPair(Mask data, Mask sensor)
{
    /// <summary>The data node's mask.</summary>
    public Mask Data { get; } = data;

    /// <summary>The sensor's mask.</summary>
    public Mask Sensor { get; } = sensor;
}

/// <summary>The state at the start of a slot, with a replica in each lane.</summary>
public readonly ref struct TwoNodeWide
{
    private readonly ref Vector<int> _draws;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal TwoNodeWide(
        Vector<int> queue,
        Vector<int> battery,
        Vector<int> age,
        Mask hasPacket,
        Mask hasEnergy,
        ref Vector<int> draws
    )
    {
        Queue = queue;
        Battery = battery;
        Age = age;
        HasPacket = hasPacket;
        HasEnergy = hasEnergy;
        _draws = ref draws;
    }

    /// <summary>Packets waiting, Q.</summary>
    public Vector<int> Queue { get; }

    /// <summary>Units of energy stored, B.</summary>
    public Vector<int> Battery { get; }

    /// <summary>The age of the newest delivered sample, A.</summary>
    public Vector<int> Age { get; }

    /// <summary>Where Q is above 0.</summary>
    public Mask HasPacket { get; }

    /// <summary>Where B is above 0.</summary>
    public Mask HasEnergy { get; }

    /// <summary>This slot's toss of a coin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Mask Toss(Coin coin) => new(coin.Row.At(ref _draws));

    /// <summary>This slot's value of a uniform number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<float> Draw(Uniform uniform) => Vector.AsVectorSingle(uniform.Row.At(ref _draws));
}

/// <summary>The point for which a two-node policy is being created.</summary>
public sealed class TwoNodeSetup : PolicySetup
{
    internal TwoNodeSetup(TwoNodeModel model, DrawBuffer draws)
        : base(draws) => Model = model;

    /// <summary>Packets per slot, λ.</summary>
    public double Lambda => Model.Lambda;

    /// <summary>Units of energy per slot, δ.</summary>
    public double Delta => Model.Delta;

    /// <summary>The data node's success probability when it sends alone.</summary>
    public double P1Alone => Model.Channel.P1Alone;

    /// <summary>The data node's success probability when both send.</summary>
    public double P1Together => Model.Channel.P1Together;

    /// <summary>The sensor's success probability when it sends alone.</summary>
    public double P2Alone => Model.Channel.P2Alone;

    /// <summary>The sensor's success probability when both send.</summary>
    public double P2Together => Model.Channel.P2Together;

    /// <summary>The most packets that the queue holds, or null for no limit.</summary>
    public int? QueueCapacity => Model.QueueCapacity;

    /// <summary>The most energy that the battery holds, or null for no limit.</summary>
    public int? BatteryCapacity => Model.BatteryCapacity;

    internal TwoNodeModel Model { get; }
}
