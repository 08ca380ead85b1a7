using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>One replica of a network a slot at a time, straight from its definition.</summary>
internal sealed class NetworkTwin
{
    // Indices are compared to this many decimals, so that rounding breaks no tie.
    private const int IndexDecimals = 9;

    private readonly NetworkModel _model;
    private readonly TwinPolicy _policy;
    private readonly TotalsLayout _layout;
    private readonly int[] _all;
    private readonly long[] _store;
    private readonly long[] _age;
    private readonly double[] _virtualQueue;
    private readonly BufferTwin[] _buffers;
    private ChannelTwin _channel;

    public NetworkTwin(NetworkModel model, TwinPolicy policy, TotalsLayout layout)
    {
        _model = model;
        _policy = policy;
        _layout = layout;
        _all = [.. Enumerable.Range(0, Nodes.Count)];
        _store = [.. Nodes.Select(node => node.OnMains ? 1L : 0)];
        _age = [.. _all.Select(StaggeredAge)];
        _virtualQueue = new double[Nodes.Count];
        _buffers = [.. Nodes.Select(node => node.Buffer is null ? null : new BufferTwin(node.Buffer))];
    }

    /// <summary>The keys that follow the state, from a key's name and a node's age, store, and wait or queue.</summary>
    public Func<string, long, long, long, double> Following { get; init; }

    private IReadOnlyList<NetworkNode> Nodes => _model.Nodes;

    public long[] Run(long seed, int replica, int slots)
    {
        ScalarStream Stream(int purpose, int index) => new(seed, replica, phase: 0, purpose, index);
        ScalarStream[] Streams(int purpose) => [.. _all.Select(i => Stream(purpose, i))];
        ScalarStream[] arrivals = Streams(ScalarStream.Arrivals);
        ScalarStream[] updates = Streams(ScalarStream.Updates);
        ScalarStream[] coins = Streams(ScalarStream.Policy);
        _channel = new(_model, seed, replica, P);

        long[] totals = new long[_layout.Width];
        for (int slot = 0; slot < slots; slot++)
        {
            int[] senders = [.. Choose(slot, coins).Where(CanSend)];
            int[] heard = _channel.Heard(senders);
            AddSharedTotals(totals, senders);
            foreach (int i in _all)
            {
                bool arrived = arrivals[i].Next(Rate(i));
                bool updated = _buffers[i] is not null && updates[i].Next(Nodes[i].Buffer.Rate ?? Key("lambda", i));
                Advance(totals, i, sent: senders.Contains(i), delivered: heard.Contains(i), arrived);
                if (_buffers[i] is not null)
                    AdvanceBuffer(totals, i, heard.Contains(i), updated);
            }
        }

        return totals;
    }

    private double AgeThreshold(int i) => _policy.Key(Nodes[i], "age_threshold", byDefault: 1);

    private long StaggeredAge(int i) => 1L + i * (int)AgeThreshold(i) / Nodes.Count;

    private double Key(string name, int i) =>
        Following(name, _age[i], _store[i], Nodes[i].IsSensor ? _buffers[i]?.Wait ?? 0 : _store[i]);

    private double P(int i) => Nodes[i].KnownSuccess ?? Key("p", i);

    private double Rate(int i) => Nodes[i].KnownRate ?? Key(Nodes[i].IsSensor ? "delta" : "lambda", i);

    private bool CanSend(int i) =>
        _store[i] > 0 && _buffers[i]?.Queue != 0 && (!Nodes[i].HasReady || Key("ready", i) != 0);

    private void AddSharedTotals(long[] totals, int[] senders)
    {
        bool dataSends = senders.Any(i => !Nodes[i].IsSensor);
        bool sensorSends = senders.Any(i => Nodes[i].IsSensor);
        totals[(int)Total.Slots]++;
        totals[(int)Total.DataSends] += dataSends ? 1 : 0;
        totals[(int)Total.SensorSends] += sensorSends ? 1 : 0;
        totals[(int)Total.BothSend] += dataSends && sensorSends ? 1 : 0;
        foreach (int sender in _channel.AreUndisturbed(senders) ? senders : [])
            totals[TotalsLayout.Index(sender, NodeTotal.LoneSends)]++;
    }

    /// <summary>Adds the slot to a node's totals, and moves its state on to the next.</summary>
    private void Advance(long[] totals, int i, bool sent, bool delivered, bool arrived)
    {
        NetworkNode node = Nodes[i];
        bool spends = node.IsSensor ? sent : delivered;
        long change = (arrived ? 1 : 0) - (spends ? 1 : 0);
        long offered = node.OnMains ? 1 : _store[i] + change;
        long kept = Math.Min(offered, node.Capacity ?? long.MaxValue);

        NodeTally tally = new()
        {
            Level = node.IsSensor ? _age[i] : _store[i],
            StoreBefore = _store[i],
            StoreAfter = kept,
            Delivered = delivered,
            Arrived = arrived,
            Dropped = node.IsSensor ? 0 : offered - kept,
        };
        tally.AddTo(totals, _layout, i);

        _store[i] = kept;
        _age[i] = (delivered ? _buffers[i]?.Wait ?? 0 : _age[i]) + 1;
        if (_policy.Name == "dpp-paoi")
            AdvanceVirtualQueue(i, delivered);
    }

    private void AdvanceBuffer(long[] totals, int i, bool delivered, bool arrived)
    {
        int row = Nodes.Count + _buffers.Take(i).Count(buffer => buffer is not null);
        (int before, long wait) = (_buffers[i].Queue, _buffers[i].Wait);
        NodeTally tally = new()
        {
            Dropped = _buffers[i].Advance(delivered, arrived),
            Level = before,
            StoreBefore = before,
            StoreAfter = _buffers[i].Queue,
            Delivered = delivered,
            Arrived = arrived,
        };
        tally.AddTo(totals, _layout, row);
        totals[TotalsLayout.Index(row, NodeTotal.Delays)] += delivered ? wait + 1 : 0;
    }

    private void AdvanceVirtualQueue(int i, bool delivered)
    {
        double alpha = _virtualQueue[i] <= WeightedV(i) ? _policy["alpha_max"] : 0;
        _virtualQueue[i] = Math.Max(_virtualQueue[i] + alpha - (delivered ? 1 : 0), 0);
    }

    private int[] Choose(int slot, ScalarStream[] coins) =>
        _policy.Name switch
        {
            "pra" => [.. _all.Where(i => Tries(i, coins[i]))],
            "round-robin" => [slot % Nodes.Count],
            "randomized" => [DrawByShare(coins[0])],
            "max-age" => Highest((_, age) => age),
            "max-weight" => Highest(MaxWeightIndex),
            "whittle" => Highest(WhittleIndex),
            _ => BestScore(),
        };

    private bool Tries(int i, ScalarStream coin)
    {
        double q = _policy.Key(Nodes[i], "q", byDefault: 1.0 / Nodes.Count);
        return coin.Next(q) && _age[i] >= AgeThreshold(i);
    }

    private int DrawByShare(ScalarStream coin)
    {
        bool sensorsOnly = Nodes.All(node => node.IsSensor);
        double Share(NetworkNode node) =>
            _policy["a.share"] > 0 ? _policy.Key(node, "share", 0)
            : sensorsOnly ? Math.Sqrt(node.Weight / node.SuccessAlone)
            : 1;
        double ShareUpTo(int i) => Nodes.Take(i + 1).Sum(Share) / Nodes.Sum(Share);

        uint place = coin.NextPlace();
        return _all.First(i => place < ScalarStream.Width(ShareUpTo(i)));
    }

    private int[] Highest(Func<int, long, double> index)
    {
        double IndexOf(int i) => Math.Round(index(i, _age[i]), IndexDecimals);
        return [.. _all.Where(CanSend).OrderByDescending(IndexOf).Take(_model.Capacity ?? 1)];
    }

    private double MaxWeightIndex(int i, long age) => Math.Sqrt(Nodes[i].Weight * P(i)) * age;

    private double WhittleIndex(int i, long age) =>
        Nodes[i].Weight * age * (P(i) == 0 ? 2 : P(i) * (age + 2 / P(i) - 1));

    private int[] BestScore()
    {
        // A tie goes to fewer senders, and then to data nodes.
        int[] dataFirst = [.. _all.Where(CanSend).OrderBy(i => Nodes[i].IsSensor)];
        var choices = Subsets(dataFirst).Where(set => set.Length <= _policy["max_senders"]).OrderBy(set => set.Length);

        int[] best = [];
        foreach (int[] senders in choices)
        {
            if (Score(senders) > Score(best) * (1 + TwinPolicy.TieTolerance))
                best = senders;
        }

        return best;
    }

    /// <summary>Those with the first node come before those without it.</summary>
    public static IEnumerable<int[]> Subsets(int[] nodes)
    {
        if (nodes is not [int first, .. var rest])
            return [Array.Empty<int>()];
        IEnumerable<int[]> without = Subsets(rest);
        return [.. without.Select(set => set.Prepend(first).ToArray()), .. without];
    }

    private double Score(int[] senders) => senders.Sum(i => _channel.Success(i, senders) * Urgency(i) - Price(i));

    private double Urgency(int i)
    {
        if (!Nodes[i].IsSensor)
            return _store[i];
        return _policy.Name == "dpp-paoi" ? _virtualQueue[i] : WeightedV(i) * _age[i];
    }

    private double Price(int i) => Nodes[i].IsSensor ? _policy.Price(Nodes[i], _store[i], Rate(i)) : 0;

    private double WeightedV(int i) => Nodes[i].Weight * _policy["v"];
}
