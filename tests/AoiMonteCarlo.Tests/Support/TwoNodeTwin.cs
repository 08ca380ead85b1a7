using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>
/// The two-node model a slot at a time, as docs/model.md defines it, with every sum counted rather than derived.
/// </summary>
internal sealed class TwoNodeTwin(TwoNodeModel model, TwinPolicy policy, TotalsLayout layout)
{
    private const int DataNode = 0;
    private const int SensorNode = 1;

    // The QueueTimes totals are weighted by the queue at the start of each block, capped so that a block's sum fits.
    private const int BlockLength = 256;
    private const int HeaviestWeight = int.MaxValue / BlockLength - BlockLength;

    private decimal _virtualQueue;

    public long Queue { get; set; }

    public long Battery { get; set; }

    public long Age { get; set; } = 1;

    public long[] Run(long seed, int replica, int phase, int slots)
    {
        ScalarStream Stream(int purpose, int index) => new(seed, replica, phase, purpose, index);
        ScalarStream packets = Stream(ScalarStream.Arrivals, DataNode);
        ScalarStream energy = Stream(ScalarStream.Arrivals, SensorNode);
        ScalarStream channel = Stream(ScalarStream.Channel, 0);
        ScalarStream dataCoin = Stream(ScalarStream.Policy, DataNode);
        ScalarStream sensorCoin = Stream(ScalarStream.Policy, SensorNode);

        long[] totals = new long[layout.Width];
        long weight = 0;
        for (int slot = 0; slot < slots; slot++)
        {
            if (slot % BlockLength == 0)
                weight = Math.Min(Queue, HeaviestWeight);

            Pair sent = policy.Name == "pra" ? RandomAccess(dataCoin, sensorCoin) : BestScore();
            Pair delivered = Deliver(model.Channel, sent, channel.NextPlace());
            Pair arrived = new(packets.Next(model.Lambda), energy.Next(model.Delta));
            Advance(totals, weight, sent, delivered, arrived);
        }

        return totals;
    }

    private Pair RandomAccess(ScalarStream dataCoin, ScalarStream sensorCoin)
    {
        bool dataTries = dataCoin.Next(policy["q1"]);
        bool sensorTries = sensorCoin.Next(policy["q2"]);
        return new(dataTries && Queue > 0, sensorTries && Battery > 0);
    }

    private Pair BestScore()
    {
        Channel channel = model.Channel;
        double urgency = policy.Name == "dpp-paoi" ? (double)_virtualQueue : policy["v"] * Age;
        double price = policy.Price(model.ListNodes()[SensorNode], Battery, model.Delta);

        // A tie goes to the earlier choice.
        (Pair Senders, double Score) best = (new(Data: false, Sensor: false), 0);
        (Pair Senders, double Score)[] choices =
        [
            (new(Data: true, Sensor: false), channel.P1Alone * Queue),
            (new(Data: false, Sensor: true), channel.P2Alone * urgency - price),
            (new(Data: true, Sensor: true), channel.P1Together * Queue + channel.P2Together * urgency - price),
        ];
        foreach (var (senders, score) in choices)
        {
            bool possible = (!senders.Data || Queue > 0) && (!senders.Sensor || Battery > 0);
            double tiedWithin = TwinPolicy.TieTolerance * (best.Score + (senders.Sensor ? price : 0));
            if (possible && score - best.Score > tiedWithin)
                best = (senders, score);
        }

        return best.Senders;
    }

    public static Pair Deliver(Channel channel, Pair sent, uint place)
    {
        double dataChance = sent.Sensor ? channel.P1Together : channel.P1Alone;
        double sensorChance = sent.Data ? channel.P2Together : channel.P2Alone;

        // One draw serves both nodes. The sensor's range starts where it overlaps the data node's by p_both.
        long sensorStart = ScalarStream.Width(channel.P1Together) - ScalarStream.Width(channel.PBoth);
        uint sensorPlace = (uint)(place - sensorStart);
        return new(
            sent.Data && place < ScalarStream.Width(dataChance),
            sent.Sensor && sensorPlace < ScalarStream.Width(sensorChance)
        );
    }

    /// <summary>Adds the slot to the totals, and moves the state on to the next.</summary>
    private void Advance(long[] totals, long weight, Pair sent, Pair delivered, Pair arrived)
    {
        long packets = Queue - (delivered.Data ? 1 : 0) + (arrived.Data ? 1 : 0);
        long energy = Battery - (sent.Sensor ? 1 : 0) + (arrived.Sensor ? 1 : 0);
        long nextQueue = Math.Min(packets, model.QueueCapacity ?? long.MaxValue);
        long nextBattery = Math.Min(energy, model.BatteryCapacity ?? long.MaxValue);

        NodeTally data = new()
        {
            Level = Queue,
            StoreBefore = Queue,
            StoreAfter = nextQueue,
            Delivered = delivered.Data,
            Arrived = arrived.Data,
            Dropped = packets - nextQueue,
        };
        NodeTally sensor = new()
        {
            Level = Age,
            StoreBefore = Battery,
            StoreAfter = nextBattery,
            Delivered = delivered.Sensor,
            Arrived = arrived.Sensor,
        };
        data.AddTo(totals, layout, DataNode);
        sensor.AddTo(totals, layout, SensorNode);
        AddSharedTotals(totals, sent, weight, growth: packets - Queue);

        Queue = nextQueue;
        Battery = nextBattery;
        Age = delivered.Sensor ? 1 : Age + 1;
        if (policy.Name == "dpp-paoi")
            AdvanceVirtualQueue(delivered.Sensor);
    }

    private void AddSharedTotals(long[] totals, Pair sent, long weight, long growth)
    {
        void Add(Total total, long amount, bool when = true) => totals[(int)total] += when ? amount : 0;
        Add(Total.Slots, 1);
        Add(Total.DataSends, 1, when: sent.Data);
        Add(Total.SensorSends, 1, when: sent.Sensor);
        Add(Total.BothSend, 1, when: sent.Both);
        Add(Total.AgeWhileSending, Age, when: sent.Sensor);
        Add(Total.AgeWhileBothSend, Age, when: sent.Both);
        Add(Total.QueueTimesSlots, weight);
        Add(Total.QueueTimesGrowth, weight * growth);
        Add(Total.QueueTimesDataSends, weight, when: sent.Data);
        Add(Total.QueueTimesBothSend, weight, when: sent.Both);
    }

    private void AdvanceVirtualQueue(bool delivered)
    {
        decimal alpha = _virtualQueue <= (decimal)policy["v"] ? (decimal)policy["alpha_max"] : 0;
        _virtualQueue = Math.Max(_virtualQueue + alpha - (delivered ? 1 : 0), 0);
    }

    public readonly record struct Pair(bool Data, bool Sensor)
    {
        public bool Both => Data && Sensor;
    }
}
