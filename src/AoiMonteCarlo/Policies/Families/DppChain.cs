using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Policies;

/// <summary>Finds the exact long run of any <see cref="SensorScore"/> at a two-node point.</summary>
internal sealed class DppChain(DppInTwoNodes policy, WorkBudget budget)
{
    // A battery that spends within this of δ wanders ever further from 0, and so is empty in no share of the slots.
    private const double Critical = 1e-9;

    /// <summary>
    /// Tries a battery that never drains first. If the sensor then spends less than it harvests, that is the long run,
    /// however long a start from empty may stay elsewhere.
    /// </summary>
    public LongRun Solve()
    {
        LongRun charged = LongRun.Of(Law(charged: true), budget);
        if (StaysCharged(charged.Spend))
            return charged;

        TransitionLaw law = Law(charged: false);
        if (charged.Spend >= policy.Model.Delta)
            return LongRun.Of(law, budget);

        BoxTruncation truncation = new(law, budget);
        BoxedChain full = truncation.Solve(charged.Likeliest with { Battery = law.Most.Battery });
        if (policy.MayRestDrained)
        {
            // If the mode near empty lies apart from the full one, one box must hold both.
            BoxedChain drained = truncation.Solve(law.Guess);
            if (!full.Box.Holds(drained.Likeliest))
                full = truncation.Solve(full.Box.Union(drained.Box), law.Guess, keepAll: true);
        }

        return new(law, full, truncation.Cycle);
    }

    private bool StaysCharged(double spend)
    {
        TwoNodeModel model = policy.Model;
        bool isUnlimited = model.BatteryCapacity is null;
        bool chargeMatters = policy.Score.Price is not null && !isUnlimited;
        return spend == 0 || (model.Delta == 1 && !chargeMatters) || (isUnlimited && spend <= model.Delta + Critical);
    }

    private TransitionLaw Law(bool charged) =>
        new(policy.Facts, new Rule(policy.Facts, policy.Score, charged), charged);

    private sealed class Rule : ChainRule
    {
        private const double Win = SensorScore.Win;

        private readonly Channel _channel;
        private readonly double _v;
        private readonly EnergyPrice _price;
        private readonly VirtualQueueScale _scale;
        private readonly bool _silent;
        private readonly bool _saturated;

        public Rule(TwoNodeFacts facts, SensorScore score, bool charged)
        {
            _channel = facts.Model.Channel;
            _v = score.V;
            _silent = facts.AgeIsUnstable;
            _saturated = facts.QueueIsUnstable;
            _price = (charged ? null : score.Price) ?? EnergyPrice.Free;
            _scale = (_silent ? null : score.VirtualQueue) ?? VirtualQueueScale.Still;
            if (!_scale.IsExact)
                throw new ChainTooLargeException();
            LooksAtAge = score.VirtualQueue is null && !_silent;
        }

        public override bool LooksAtAge { get; }

        public override int MostMemory => _scale.Limit + _scale.Step;

        public override (double Battery, int Memory) Guess => (_price.FreeFrom / 2, _scale.Limit);

        public override int Remember(int memory, bool updated) => _scale.Next(memory, updated);

        public override (double Data, double Sensor) Sends(ChainState state, int age)
        {
            bool maySample = state.Battery > 0 && !_silent;
            double urgency = LooksAtAge ? _v * age : (double)state.Memory / _scale.Unit;
            double price = _price.At(state.Battery);

            // An endless queue always sends. A sensor that it has not silenced is harmless, and joins for any gain.
            if (_saturated && _channel.P1Alone > 0)
                return (1, maySample && _channel.P2Together * urgency > price * Win ? 1 : 0);

            double queue = _saturated ? 0 : state.Queue;
            double dataAlone = _channel.P1Alone * queue;
            (double, double) choice = (dataAlone > 0 ? 1 : 0, 0);
            if (!maySample)
                return choice;

            // The price is on the other side of each comparison, so that a tie is no difference of large numbers.
            double best = dataAlone + price;
            double sensorAlone = _channel.P2Alone * urgency;
            double together = _channel.P1Together * queue + _channel.P2Together * urgency;
            if (sensorAlone > best * Win)
                (best, choice) = (sensorAlone, (0, 1));
            return together > best * Win ? (1, 1) : choice;
        }
    }
}
