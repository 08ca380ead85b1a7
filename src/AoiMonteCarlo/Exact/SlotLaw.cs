using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Theory;

namespace AoiMonteCarlo.Exact;

/// <summary>A queue length, a battery charge, and a virtual queue in whole units.</summary>
internal readonly record struct ChainState(int Queue, int Battery, int Virtual)
{
    public const int Axes = 3;

    public int this[int axis] =>
        axis == 0 ? Queue
        : axis == 1 ? Battery
        : Virtual;
}

/// <summary>
/// One slot of the two-node model in probabilities. A store that only grows drops out of the chain: a charged sensor's
/// battery and a saturated node's queue are then held at 1.
/// </summary>
internal sealed class SlotLaw
{
    private const double Win = 1 + PolicySettings.TieTolerance;

    private readonly PolicySettings _policy;
    private readonly Channel _channel;
    private readonly EnergyPrice _price;
    private readonly VirtualQueueScale _scale;
    private readonly bool _silent;

    public SlotLaw(TwoNodeModel model, PolicySettings policy, TwoNodeFacts facts, bool charged)
    {
        (Model, _policy, _channel, Charged, Saturated) = (model, policy, model.Channel, charged, facts.QueueIsUnstable);
        _silent = facts.SensorIsSilent || (policy.IsDpp && facts.AgeIsUnstable);
        _price =
            policy.Kind == PolicyKind.DppEnergy && !charged
                ? EnergyPrice.For(policy.V, model.Delta, model.BatteryCapacity)
                : new(0, 1);
        _scale =
            policy.Kind == PolicyKind.DppPeakAge && !_silent
                ? VirtualQueueScale.For(policy.V, policy.AlphaMax)
                : new(1, 0, 0, true);
        if (!_scale.IsExact)
            throw new ChainTooLargeException();
        LooksAtAge = policy.Kind is PolicyKind.DppAge or PolicyKind.DppEnergy && !_silent;
        Least = new(Saturated ? 1 : 0, charged ? 1 : 0, 0);
        Most = new(
            Saturated ? 1 : model.QueueCapacity ?? int.MaxValue,
            charged ? 1 : model.BatteryCapacity ?? int.MaxValue,
            _scale.Limit + _scale.Step
        );
    }

    public TwoNodeModel Model { get; }

    public bool Charged { get; }

    public bool Saturated { get; }

    public bool LooksAtAge { get; }

    public ChainState Least { get; }

    public ChainState Most { get; }

    /// <summary>A state near the bulk of the distribution, from which the truncation is grown.</summary>
    public ChainState Guess =>
        Least with
        {
            Battery = Math.Clamp((int)Math.Min(_price.FreeFrom / 2, 1e9), Least.Battery, Most.Battery),
            Virtual = _scale.Limit,
        };

    /// <summary>The probabilities that the data node and the sensor send. They are independent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Data, double Sensor) Sends(ChainState state, int age)
    {
        bool charged = state.Battery > 0 && !_silent;
        if (_policy.Kind == PolicyKind.RandomAccess)
            return (state.Queue > 0 ? _policy.Q1 : 0, charged ? _policy.Q2 : 0);

        // An endless queue always sends. A sensor that it has not silenced does it no harm, and joins whenever that gains anything.
        double urgency = LooksAtAge ? _policy.V * age : (double)state.Virtual / _scale.Unit;
        if (Saturated && _channel.P1Alone > 0)
            return (1, charged && _channel.P2Together * urgency > _price.At(state.Battery) * Win ? 1 : 0);

        double queue = Saturated ? 0 : state.Queue,
            best = _channel.P1Alone * queue;
        (double, double) choice = (best > 0 ? 1 : 0, 0);
        if (!charged)
            return choice;

        // The price is kept on the other side of each comparison, so that a tie is never a difference of large numbers.
        best += _price.At(state.Battery);
        if (_channel.P2Alone * urgency > best * Win)
            (best, choice) = (_channel.P2Alone * urgency, (0, 1));
        return _channel.P1Together * queue + _channel.P2Together * urgency > best * Win ? (1, 1) : choice;
    }

    /// <summary>Hands every outcome of a slot to <paramref name="sink"/>.</summary>
    public void Step<TSink>(ChainState state, int age, double mass, ref TSink sink)
        where TSink : struct, ISlotSink
    {
        (double data, double sensor) = Sends(state, age);
        double dataOnly = mass * data * (1 - sensor),
            sensorOnly = mass * (1 - data) * sensor,
            both = mass * data * sensor;
        double onlyFirst = Math.Max(_channel.P1Together - _channel.PBoth, 0),
            onlySecond = Math.Max(_channel.P2Together - _channel.PBoth, 0);
        double neither = Math.Max(1 - onlyFirst - onlySecond - _channel.PBoth, 0);
        Arrive(state, 0, 0, false, mass * (1 - data) * (1 - sensor) + dataOnly * (1 - _channel.P1Alone), ref sink);
        Arrive(state, 1, 0, false, dataOnly * _channel.P1Alone, ref sink);
        if (sensor == 0)
            return;
        Arrive(state, 0, 1, false, sensorOnly * (1 - _channel.P2Alone) + both * neither, ref sink);
        Arrive(state, 1, 1, false, both * onlyFirst, ref sink);
        Arrive(state, 0, 1, true, sensorOnly * _channel.P2Alone + both * onlySecond, ref sink);
        Arrive(state, 1, 1, true, both * _channel.PBoth, ref sink);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Arrive<TSink>(ChainState state, int served, int spent, bool updated, double mass, ref TSink sink)
        where TSink : struct, ISlotSink
    {
        if (mass == 0)
            return;
        int z = Math.Max(
            state.Virtual + (state.Virtual <= _scale.Limit ? _scale.Step : 0) - (updated ? _scale.Unit : 0),
            0
        );
        int queue = Saturated ? 1 : state.Queue - served,
            battery = Charged ? 1 : state.Battery - spent;
        double packet = queue < Most.Queue ? Model.Lambda : 0,
            energy = battery < Most.Battery ? Model.Delta : 0;
        for (int a1 = packet < 1 ? 0 : 1; a1 <= (packet > 0 ? 1 : 0); a1++)
        {
            for (int a2 = energy < 1 ? 0 : 1; a2 <= (energy > 0 ? 1 : 0); a2++)
                sink.Add(
                    new(queue + a1, battery + a2, z),
                    updated,
                    mass * (a1 == 1 ? packet : 1 - packet) * (a2 == 1 ? energy : 1 - energy)
                );
        }
    }
}

/// <summary>Receives the outcomes of a slot.</summary>
internal interface ISlotSink
{
    void Add(ChainState next, bool updated, double mass);
}
