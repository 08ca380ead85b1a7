using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Policies;

/// <summary>Drift-plus-penalty that saves energy: the choice with the highest p1·Q + V·p2·A − u2·price(B).</summary>
internal sealed class DppEnergy() : DriftPlusPenalty("dpp-energy")
{
    // Keeps single-precision scores finite for absurdly rare energy.
    private const double HighestPrice = 1e30;

    // Where δ follows the state, the loaded start lies above the charge that is saved at this δ.
    private const double ScarceEnergy = 0.1;

    public override string Title => "DPP-energy";

    /// <summary>A unit costs 2V/δ when the battery is empty, and less as it fills.</summary>
    public static EnergyPrice Price(double v, double delta, int? capacity)
    {
        if (delta <= 0)
            return EnergyPrice.Free;
        double whenEmpty = Math.Min(2 * v / delta, HighestPrice);
        if (capacity is not int units || units + 1 >= whenEmpty)
            return new(whenEmpty, 1);

        // A small battery overflows while it waits, so saving pays less the sooner the next unit comes.
        whenEmpty *= 1 - delta;
        return new(whenEmpty, whenEmpty > 0 ? whenEmpty / (units + 1) : 1);
    }

    protected override SensorScore Score(NetworkNode sensor, double v, IPoint point) =>
        new(v)
        {
            Price = sensor.OnMains ? null : Price(v, sensor.KnownRate ?? ScarceEnergy, sensor.Capacity),
            PriceInSlot = sensor.KnownRate is null
                ? PriceInSlot((float)v, (sensor.Capacity + 1f) ?? float.PositiveInfinity)
                : null,
        };

    protected override DppInTwoNodes Schedule(TwoNodeModel model, SensorScore score, IPoint point) =>
        new InTwoNodes(model, score);

    /// <summary><see cref="Price"/> for a vector of replicas, and a battery with so many levels.</summary>
    private static SlotPrice PriceInSlot(float v, float levels) =>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (delta, battery) =>
        {
            Vector<float> whenEmpty = Vector.MinNative(new Vector<float>(2 * v) / delta, new((float)HighestPrice));
            Vector<float> ifSmall = whenEmpty * (Vector<float>.One - delta) * (Vector<float>.One - battery / levels);
            Vector<float> price = Mask.Greater(whenEmpty, new(levels)).Select(ifSmall, whenEmpty - battery);
            return Mask.Greater(delta, Vector<float>.Zero).Keep(Vector.MaxNative(price, Vector<float>.Zero));
        };

    /// <summary>
    /// Each choice with the sensor is measured by its gain over the data node alone. All is divided by the price's
    /// slope, which leaves the price as max(free − B, 0).
    /// </summary>
    internal readonly struct Kernel : ITwoNodePolicy
    {
        private readonly Vector<float> _gainAlone;
        private readonly Vector<float> _gainTogether;
        private readonly Vector<float> _lossAlone;
        private readonly Vector<float> _lossTogether;
        private readonly Vector<float> _freeFrom;

        public Kernel(Channel channel, double v, EnergyPrice price)
        {
            // Each sender more is handicapped by the tolerance, so ties go to fewer.
            const double win = SensorScore.Win;
            _gainAlone = new((float)(v * channel.P2Alone / win / price.Slope));
            _gainTogether = new((float)(v * channel.P2Together / (win * win) / price.Slope));
            _lossAlone = new((float)(-channel.P1Alone / price.Slope));
            _lossTogether = new((float)((channel.P1Together / (win * win) - channel.P1Alone) / price.Slope));
            _freeFrom = new((float)price.FreeFrom);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot) => Decide(slot.Queue, slot.Battery, slot.Age & slot.HasEnergy.Bits);

        /// <summary>With an age of 0 the sensor gains nothing, and the data node sends.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(Vector<int> packets, Vector<int> battery, Vector<int> slotsOfAge)
        {
            Vector<float> queue = Vector.ConvertToSingle(packets);
            Vector<float> age = Vector.ConvertToSingle(slotsOfAge);
            Vector<float> price = Vector.MaxNative(_freeFrom - Vector.ConvertToSingle(battery), Vector<float>.Zero);
            Vector<float> alone = Vector.FusedMultiplyAdd(_gainAlone, age, _lossAlone * queue);
            Vector<float> together = Vector.FusedMultiplyAdd(_gainTogether, age, _lossTogether * queue);
            Mask data = new(Vector.LessThanOrEqual(alone, Vector.MaxNative(together, price)));
            Mask sensor = Mask.Greater(Vector.MaxNative(alone, together), price);
            return new(data, sensor);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }
    }

    /// <summary>Three levels and a price do not fit 16 bits, so this decides in wide lanes, twice.</summary>
    internal readonly struct NarrowKernel(Channel channel, double v, EnergyPrice price)
        : INarrowPolicy<Kernel>,
            IChoosesAble,
            INeedsRegisters
    {
        // With a box for each half, the constants stay in memory and leave the registers to the state.
        private readonly StrongBox<Kernel> _first = new(new(channel, v, price));
        private readonly StrongBox<Kernel> _second = new(new(channel, v, price));

        public LevelLimits Limits { get; } = LevelLimits.Reading(queue: double.MaxValue, battery: price.FreeFrom);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot)
        {
            MaskPair first = Decide(in _first.Value, in slot, half: 0);
            MaskPair second = Decide(in _second.Value, in slot, half: 1);
            Mask data = new(NarrowLanes.JoinMasks(first.Data.Bits, second.Data.Bits));
            return new(data & slot.HasPacket, new(NarrowLanes.JoinMasks(first.Sensor.Bits, second.Sensor.Bits)));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }

        public void Resume(Vector<int> age, Kernel[] wide) { }

        public void Suspend(Kernel[] wide) { }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static MaskPair Decide(in Kernel wide, in TwoNodeWide slot, int half) =>
            wide.Decide(
                NarrowLanes.Unsigned(slot.Queue, half),
                NarrowLanes.Unsigned(slot.Battery, half),
                NarrowLanes.Unsigned(slot.Age & slot.HasEnergy.Bits, half)
            );
    }

    private sealed class InTwoNodes(TwoNodeModel model, SensorScore score) : DppInTwoNodes(model, score)
    {
        public override Tile CreateTile(TileSetup setup) =>
            CompileScore(
                setup,
                () => new Kernel(Model.Channel, Score.V, Score.Price!.Value),
                () => new NarrowKernel(Model.Channel, Score.V, Score.Price!.Value)
            );
    }
}
