using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>A queue length, a battery charge, and a whole number that the policy remembers.</summary>
internal readonly record struct ChainState(int Queue, int Battery, int Memory)
{
    public const int Axes = 3;

    public int this[int axis] =>
        axis switch
        {
            0 => Queue,
            1 => Battery,
            _ => Memory,
        };
}

/// <summary>A policy's decision in probabilities, which is all that a chain needs of it.</summary>
internal abstract class ChainRule
{
    /// <summary>If so, the chain is seen at updates and has no memory. If not, the age given is always 1.</summary>
    public abstract bool LooksAtAge { get; }

    public virtual int MostMemory => 0;

    /// <summary>Near the bulk of the distribution. The truncation is grown from there.</summary>
    public virtual (double Battery, int Memory) Guess => (0, 0);

    /// <summary>
    /// The chances that the data node and the sensor send, each on its own, and 0 for a node whose store is empty.
    /// A queue that grows for ever, and a battery that is taken never to run out, are given as 1.
    /// </summary>
    public abstract (double Data, double Sensor) Sends(ChainState state, int age);

    /// <summary>What the policy remembers after a slot.</summary>
    public virtual int Remember(int memory, bool updated) => 0;
}

/// <summary>Receives the outcomes of a slot.</summary>
internal interface ISlotSink
{
    void Add(ChainState next, bool updated, double mass);
}

/// <summary>
/// One slot of the two-node model in probabilities. A store that only grows drops out of the chain: a charged sensor's
/// battery and a saturated node's queue are then held at 1.
/// </summary>
internal sealed class TransitionLaw
{
    // Leaves room within 32 bits for the box that is grown around a guess.
    private const double HighestGuess = 1e9;

    private readonly Channel _channel;
    private readonly bool _charged;
    private readonly bool _saturated;

    // Where both send: only the data node gets through, only the sensor does, or neither.
    private readonly double _onlyData;
    private readonly double _onlySensor;
    private readonly double _neither;

    public TransitionLaw(TwoNodeFacts facts, ChainRule rule, bool charged)
    {
        Model = facts.Model;
        Rule = rule;
        _channel = Model.Channel;
        _charged = charged;
        _saturated = facts.QueueIsUnstable;
        _onlyData = Math.Max(_channel.P1Together - _channel.PBoth, 0);
        _onlySensor = Math.Max(_channel.P2Together - _channel.PBoth, 0);
        _neither = Math.Max(1 - _onlyData - _onlySensor - _channel.PBoth, 0);

        int longestQueue = _saturated ? 1 : Model.QueueCapacity ?? int.MaxValue;
        int fullestBattery = charged ? 1 : Model.BatteryCapacity ?? int.MaxValue;
        Least = new(_saturated ? 1 : 0, charged ? 1 : 0, 0);
        Most = new(longestQueue, fullestBattery, rule.MostMemory);
    }

    public TwoNodeModel Model { get; }

    public ChainRule Rule { get; }

    public ChainState Least { get; }

    public ChainState Most { get; }

    /// <inheritdoc cref="ChainRule.Guess"/>
    public ChainState Guess
    {
        get
        {
            int battery = (int)Math.Min(Rule.Guess.Battery, HighestGuess);
            return new(Least.Queue, Math.Clamp(battery, Least.Battery, Most.Battery), Rule.Guess.Memory);
        }
    }

    /// <summary>Hands every outcome of a slot to <paramref name="sink"/>.</summary>
    public void Step<TSink>(ChainState state, int age, double mass, ref TSink sink)
        where TSink : struct, ISlotSink
    {
        (double data, double sensor) = Rule.Sends(state, age);
        double idle = mass * (1 - data) * (1 - sensor);
        double dataAlone = mass * data * (1 - sensor);
        double sensorAlone = mass * (1 - data) * sensor;
        double both = mass * data * sensor;

        int kept = state.Queue;
        int served = state.Queue - 1;
        int stale = Remember(state, updated: false);
        Arrive(new(kept, state.Battery, stale), false, idle + dataAlone * (1 - _channel.P1Alone), ref sink);
        Arrive(new(served, state.Battery, stale), false, dataAlone * _channel.P1Alone, ref sink);
        if (sensor == 0)
            return;

        int spent = state.Battery - 1;
        int fresh = Remember(state, updated: true);
        Arrive(new(kept, spent, stale), false, sensorAlone * (1 - _channel.P2Alone) + both * _neither, ref sink);
        Arrive(new(served, spent, stale), false, both * _onlyData, ref sink);
        Arrive(new(kept, spent, fresh), true, sensorAlone * _channel.P2Alone + both * _onlySensor, ref sink);
        Arrive(new(served, spent, fresh), true, both * _channel.PBoth, ref sink);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Remember(ChainState state, bool updated) => Most.Memory == 0 ? 0 : Rule.Remember(state.Memory, updated);

    /// <summary>Splits the mass that the sending left in a state by what arrives in the slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Arrive<TSink>(ChainState state, bool updated, double mass, ref TSink sink)
        where TSink : struct, ISlotSink
    {
        if (mass == 0)
            return;
        int queue = _saturated ? 1 : state.Queue;
        int battery = _charged ? 1 : state.Battery;
        double packet = queue < Most.Queue ? Model.Lambda : 0;
        double energy = battery < Most.Battery ? Model.Delta : 0;
        for (int packets = Fewest(packet); packets <= Greatest(packet); packets++)
        {
            for (int units = Fewest(energy); units <= Greatest(energy); units++)
            {
                double share = mass * Chance(packets, packet) * Chance(units, energy);
                sink.Add(new(queue + packets, battery + units, state.Memory), updated, share);
            }
        }

        static int Fewest(double probability) => probability < 1 ? 0 : 1;
        static int Greatest(double probability) => probability > 0 ? 1 : 0;
        static double Chance(int arrivals, double probability) => arrivals == 1 ? probability : 1 - probability;
    }
}
