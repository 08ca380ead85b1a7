using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>The two-node model a slot at a time, straight from its definition, with every sum counted rather than derived.</summary>
internal sealed class TwoNodeTwin(TwoNodeModel model, TwinPolicy policy, TotalsLayout layout)
{
    private decimal _z;

    public long Queue { get; set; }

    public long Battery { get; set; }

    public long Age { get; set; } = 1;

    public long[] Run(long seed, int replica, int phase, int slots)
    {
        ScalarStream Stream(int purpose, int index) => new(seed, replica, phase, purpose, index);
        ScalarStream packets = Stream(ScalarStream.Arrivals, 0),
            energy = Stream(ScalarStream.Arrivals, 1),
            channel = Stream(ScalarStream.Channel, 0);
        ScalarStream dataCoin = Stream(ScalarStream.Policy, 0),
            sensorCoin = Stream(ScalarStream.Policy, 1);
        long[] totals = new long[layout.Width];
        long weight = 0;
        for (int slot = 0; slot < slots; slot++)
        {
            var (u1, u2) =
                policy.Name == "pra"
                    ? (dataCoin.Next(policy["q1"]) && Queue > 0, sensorCoin.Next(policy["q2"]) && Battery > 0)
                    : BestScore();
            var (b1, b2) = Outcome(channel.NextPlace(), u1, u2);
            bool a1 = packets.Next(model.Lambda),
                a2 = energy.Next(model.Delta);
            long queue = Queue - (b1 ? 1 : 0) + (a1 ? 1 : 0),
                kept = Math.Min(queue, model.QueueCapacity ?? long.MaxValue);
            long battery = Math.Min(Battery - (u2 ? 1 : 0) + (a2 ? 1 : 0), model.BatteryCapacity ?? long.MaxValue);
            weight = slot % 256 == 0 ? Math.Min(Queue, int.MaxValue / 256 - 256) : weight;

            void Add(Total total, bool when, long amount = 1) => totals[(int)total] += when ? amount : 0;
            Add(Total.Slots, true);
            Add(Total.DataSends, u1);
            Add(Total.SensorSends, u2);
            Add(Total.BothSend, u1 && u2);
            Add(Total.AgeWhileSending, u2, Age);
            Add(Total.AgeWhileBothSend, u1 && u2, Age);
            Add(Total.QueueTimesSlots, true, weight);
            Add(Total.QueueTimesGrowth, true, weight * (queue - Queue));
            Add(Total.QueueTimesDataSends, u1, weight);
            Add(Total.QueueTimesBothSend, u1 && u2, weight);
            NodeTally.Add(
                totals,
                layout,
                0,
                level: Queue,
                store: Queue,
                b1,
                a1,
                storeAfter: kept,
                dropped: queue - kept
            );
            NodeTally.Add(totals, layout, 1, level: Age, store: Battery, b2, a2, storeAfter: battery, dropped: 0);

            if (policy.Name == "dpp-paoi")
                _z = Math.Max(_z + (_z <= (decimal)policy["v"] ? (decimal)policy["alpha_max"] : 0) - (b2 ? 1 : 0), 0);
            (Queue, Battery, Age) = (kept, battery, b2 ? 1 : Age + 1);
        }

        return totals;
    }

    private (bool, bool) Outcome(uint place, bool u1, bool u2)
    {
        Channel channel = model.Channel;
        uint forSensor = (uint)(place - ScalarStream.Width(channel.P1Together) + ScalarStream.Width(channel.PBoth));
        return (
            u1 && place < ScalarStream.Width(u2 ? channel.P1Together : channel.P1Alone),
            u2 && forSensor < ScalarStream.Width(u1 ? channel.P2Together : channel.P2Alone)
        );
    }

    private (bool, bool) BestScore()
    {
        Channel channel = model.Channel;
        double urgency = policy.Name == "dpp-paoi" ? (double)_z : policy["v"] * Age;
        double price = policy.Price(model.ListNodes()[TwoNodeModel.Sensor], Battery);
        (bool U1, bool U2, double Score)[] choices =
        [
            (true, false, channel.P1Alone * Queue),
            (false, true, channel.P2Alone * urgency - price),
            (true, true, channel.P1Together * Queue + channel.P2Together * urgency - price),
        ];
        (bool U1, bool U2, double Score) best = (false, false, 0);
        foreach (var choice in choices.Where(choice => (!choice.U1 || Queue > 0) && (!choice.U2 || Battery > 0)))
            best = choice.Score - best.Score > 1e-6 * (best.Score + (choice.U2 ? price : 0)) ? choice : best;
        return (best.U1, best.U2);
    }
}

internal static class NodeTally
{
    public static void Add(
        long[] totals,
        TotalsLayout layout,
        int node,
        long level,
        long store,
        bool delivered,
        bool arrived,
        long storeAfter,
        long dropped
    )
    {
        void Add(NodeTotal total, long amount) => totals[TotalsLayout.Index(node, total)] += amount;
        Add(NodeTotal.Level, level);
        Add(NodeTotal.Nonempty, store > 0 ? 1 : 0);
        Add(NodeTotal.Deliveries, delivered ? 1 : 0);
        Add(NodeTotal.Arrivals, arrived ? 1 : 0);
        Add(NodeTotal.Drops, dropped);
        Add(NodeTotal.Peaks, delivered && layout.Kinds[node] == NodeKind.Sensor ? level : 0);
        Add(NodeTotal.StoreChange, storeAfter - store);
        foreach (var (i, threshold) in layout.Thresholds(node).Index())
            totals[layout.Above(node, i)] += level > threshold ? 1 : 0;
    }
}
