using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;
using static AoiMonteCarlo.Model.TwoNodeModel;

namespace AoiMonteCarlo.Policies;

internal sealed partial class Pra
{
    /// <summary>The service of a queue that is not empty, beside a sensor with an unlimited battery.</summary>
    public static double ServiceRate(TwoNodeModel model, double q1, double q2) =>
        q1 * (model.Channel.P1Alone - Math.Min(model.Delta, q2) * model.Channel.Interference);

    /// <summary>The sensor's sends per slot.</summary>
    private static double AttemptRate(TwoNodeModel model, double q2) => q2 * ChargedShare(model, q2);

    /// <summary>P[B > 0] of the birth-and-death chain that the battery is.</summary>
    private static double ChargedShare(TwoNodeModel model, double q2)
    {
        // This near to 1, the geometric sum is 0/0 and its terms are counted instead.
        const double balanced = 1e-12;
        double delta = model.Delta;
        if (delta == 0 || delta == 1 || q2 == 0)
            return delta == 0 ? 0 : 1;
        if (model.BatteryCapacity is not int units)
            return Math.Min(delta / q2, 1);
        double ratio = delta * (1 - q2) / (q2 * (1 - delta));
        double levels = Math.Abs(ratio - 1) < balanced ? units : (1 - Math.Pow(ratio, units)) / (1 - ratio);
        double oddsOfCharged = delta / (q2 * (1 - delta)) * levels;
        return 1 - 1 / (1 + oddsOfCharged);
    }

    /// <summary>It reads only coins, so it serves both widths.</summary>
    internal readonly struct TwoNodeKernel(TwoNodeSetup setup, double q1, double q2) : INarrowPolicy<TwoNodeKernel>
    {
        private readonly Coin _data = setup.NewCoin(q1);
        private readonly Coin _sensor = setup.NewCoin(q2);

        public LevelLimits Limits => LevelLimits.OfLanes;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public MaskPair Decide(in TwoNodeWide slot) => new(slot.Toss(_data), slot.Toss(_sensor));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Observe(MaskPair sent, MaskPair delivered) { }

        public void Resume(Vector<int> age, TwoNodeKernel[] wide) { }

        public void Suspend(TwoNodeKernel[] wide) { }
    }

    private sealed class Rule(double q1, double q2) : ChainRule
    {
        public override bool LooksAtAge => false;

        public override (double Data, double Sensor) Sends(ChainState state, int age) =>
            (state.Queue > 0 ? q1 : 0, state.Battery > 0 ? q2 : 0);
    }

    private sealed class InTwoNodes(TwoNodeModel model, double q1, double q2) : SolvableScheduler(model)
    {
        // A store that is a random walk is loaded to this many times its mean, which it seldom passes.
        private const double TimesTheMean = 3;

        private readonly double _attempts = AttemptRate(model, q2);

        public override bool ReadsQueue => false;

        public override bool IsUnderstood => true;

        public override bool MayHaveTwoModes => false;

        public override double MaxServiceRate => ServiceRate(Model, q1, _attempts);

        public override bool SilencesSensor => q2 == 0;

        public override bool LongQueueCrowdsOutSensor => false;

        public override SendChances? Chances => new(q1, q2, NeverYield: true);

        public override double QueueScale => TimesTheMean * Model.Lambda * (1 - Model.Lambda);

        /// <summary>A battery that does not drift down is loaded beyond reach of 0.</summary>
        public override double LoadedBattery =>
            q2 > Model.Delta
                ? LoadedStart.LeastCharge + TimesTheMean * Model.Delta * (1 - Model.Delta) / (q2 - Model.Delta)
                : Limits.LoadedStore;

        public override double? KnownServiceRate => Model.BatteryCapacity is null ? MaxServiceRate : null;

        public override double? KnownChargedShare => q2 > 0 ? _attempts / q2 : null;

        public override ChainPolicy InChain => new CoinChoice([(q1, 1), (q2, 1)]);

        public override Tile CreateTile(TileSetup setup) => Compile(setup, Kernel, Kernel);

        /// <summary>Each node's sends less those expected of its coin.</summary>
        public override IEnumerable<Control> Controls() =>
            [
                new([new(Total.SensorSends), new(Sensor, NodeTotal.Nonempty, -q2)]),
                new([new(Total.DataSends), new(Data, NodeTotal.Nonempty, -q1)]),
            ];

        public override double? ClosedForm(MetricKind metric)
        {
            (double lambda, double mu, Channel channel) = (Model.Lambda, MaxServiceRate, Model.Channel);
            double busy = lambda > 0 ? lambda / mu : 0;
            double updates = _attempts * (channel.P2Alone - (channel.P2Alone - channel.P2Together) * busy * q1);
            return metric switch
            {
                MetricKind.Aoi or MetricKind.PeakAoi => double.IsFinite(1 / updates) ? 1 / updates : null,
                MetricKind.UpdateRate => updates,
                MetricKind.BatteryNonempty => ChargedShare(Model, q2),
                MetricKind.Queue => lambda > 0 ? lambda * (1 - lambda) / (mu - lambda) : 0,
                MetricKind.QueueNonempty => busy,
                MetricKind.Throughput => lambda,
                MetricKind.Delay => lambda > 0 ? (1 - lambda) / (mu - lambda) : null,
                _ => null,
            };
        }

        /// <summary>An unlimited battery makes the sends independent tosses, so the chain has only the queue.</summary>
        public override LongRun Solve(WorkBudget budget)
        {
            bool withoutBattery = Model.BatteryCapacity is null || Facts.SensorIsSilent;
            Rule rule = new(q1, withoutBattery ? _attempts : q2);
            return LongRun.Of(new(Facts, rule, charged: withoutBattery), budget);
        }

        private TwoNodeKernel Kernel(TwoNodeSetup point) => new(point, q1, q2);
    }
}
