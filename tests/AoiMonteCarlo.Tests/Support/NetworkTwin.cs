using System.Numerics;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Randomness;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>One replica of a network a slot at a time, straight from its definition.</summary>
internal sealed class NetworkTwin(NetworkModel model, TwinPolicy policy, TotalsLayout layout)
{
    private readonly int[] _all = [.. Enumerable.Range(0, model.Nodes.Count)];
    private readonly long[] _store = [.. model.Nodes.Select(node => node.OnMains ? 1L : 0)];
    private readonly long[] _age =
    [
        .. model.Nodes.Select((node, i) => 1L + i * (int)policy.Key(node, "age_threshold", 1) / model.Nodes.Count),
    ];
    private readonly double[] _z = new double[model.Nodes.Count];

    public long[] Run(long seed, int replica, int slots)
    {
        ScalarStream[] Streams(int purpose) => [.. _all.Select(i => new ScalarStream(seed, replica, 0, purpose, i))];
        ScalarStream[] arrivals = Streams(ScalarStream.Arrivals),
            fading = Streams(ScalarStream.Fading),
            coins = Streams(ScalarStream.Policy),
            channel = Streams(ScalarStream.Channel);
        long[] totals = new long[layout.Width];
        for (int slot = 0; slot < slots; slot++)
        {
            int[] senders = [.. Choose(slot, coins).Where(i => _store[i] > 0)];
            uint place = channel[0].NextPlace();
            double[] power =
            [
                .. _all.Select(i =>
                    Exponential.FromDraw(new Vector<int>((int)fading[i].NextBits()))[0] * model.Nodes[i].Link.Snr
                ),
            ];
            bool data = senders.Any(i => !model.Nodes[i].IsSensor),
                sensor = senders.Any(i => model.Nodes[i].IsSensor);
            totals[(int)Total.Slots]++;
            totals[(int)Total.DataSends] += data ? 1 : 0;
            totals[(int)Total.SensorSends] += sensor ? 1 : 0;
            totals[(int)Total.BothSend] += data && sensor ? 1 : 0;
            foreach (var (i, node) in model.Nodes.Index())
            {
                bool sent = senders.Contains(i),
                    alone = sent && senders.Length == 1,
                    arrived = arrivals[i].Next(node.Rate);
                bool delivered = model.IsFading
                    ? sent
                        && power[i]
                            >= node.Link.Threshold * (1 + senders.Where(other => other != i).Sum(other => power[other]))
                    : alone && place < ScalarStream.Width(node.SuccessAlone);
                long offered = node.OnMains
                        ? 1
                        : _store[i] - ((node.IsSensor ? sent : delivered) ? 1 : 0) + (arrived ? 1 : 0),
                    kept = Math.Min(offered, node.Capacity ?? long.MaxValue);
                NodeTally.Add(
                    totals,
                    layout,
                    i,
                    node.IsSensor ? _age[i] : _store[i],
                    _store[i],
                    delivered,
                    arrived,
                    kept,
                    node.IsSensor ? 0 : offered - kept
                );
                totals[TotalsLayout.Index(i, NodeTotal.LoneSends)] += alone && !model.IsFading ? 1 : 0;
                _z[i] = Math.Max(
                    _z[i] + (_z[i] <= node.Weight * policy["v"] ? policy["alpha_max"] : 0) - (delivered ? 1 : 0),
                    0
                );
                (_store[i], _age[i]) = (kept, delivered ? 1 : _age[i] + 1);
            }
        }

        return totals;
    }

    private int[] Choose(int slot, ScalarStream[] coins)
    {
        int[] Highest(Func<NetworkNode, long, double> index) =>
            [
                .. _all.Where(i => _store[i] > 0)
                    .OrderByDescending(i => Math.Round(index(model.Nodes[i], _age[i]), 9))
                    .Take(1),
            ];
        switch (policy.Name)
        {
            case "pra":
                return
                [
                    .. _all.Where(i =>
                        coins[i].Next(policy.Key(model.Nodes[i], "q", 1.0 / _all.Length))
                        && _age[i] >= policy.Key(model.Nodes[i], "age_threshold", 1)
                    ),
                ];
            case "round-robin":
                return [slot % _all.Length];
            case "randomized":
                uint place = coins[0].NextPlace();
                return
                [
                    _all.First(i =>
                        place < ScalarStream.Width(model.Nodes.Take(i + 1).Sum(Share) / model.Nodes.Sum(Share))
                    ),
                ];
            case "max-age":
                return Highest((_, age) => age);
            case "max-weight":
                return Highest((node, age) => Math.Sqrt(node.Weight * node.SuccessAlone) * age);
            case "whittle":
                return Highest(
                    (node, age) => node.Weight * node.SuccessAlone * age * (age + 2 / node.SuccessAlone - 1)
                );
            default:
                var sets = Sets([.. _all.Where(i => _store[i] > 0).OrderBy(i => model.Nodes[i].IsSensor)])
                    .Where(set => set.Length <= policy["max_senders"])
                    .OrderBy(set => set.Length);
                return sets.Aggregate((best, set) => Score(set) > Score(best) * (1 + 1e-6) ? set : best);
        }
    }

    private double Share(NetworkNode node) =>
        model.Nodes.All(other => other.IsSensor) ? Math.Sqrt(node.Weight / node.SuccessAlone) : 1;

    private static IEnumerable<int[]> Sets(int[] nodes) =>
        nodes is [int first, .. var rest]
            ? [.. Sets(rest).Select(set => (int[])[first, .. set]), .. Sets(rest)]
            :
            [
                [],
            ];

    private double Score(int[] set) =>
        set.Sum(i =>
        {
            NetworkNode node = model.Nodes[i];
            double success = node.SuccessAlone,
                v = node.Weight * policy["v"];
            foreach (int other in set.Where(other => other != i))
                success *= model.IsFading
                    ? 1 / (1 + node.Link.Threshold * model.Nodes[other].Link.Snr / node.Link.Snr)
                    : 0;
            double price = node.IsSensor ? policy.Price(node, _store[i]) : 0;
            return success
                    * (
                        !node.IsSensor ? _store[i]
                        : policy.Name == "dpp-paoi" ? _z[i]
                        : v * _age[i]
                    )
                - price;
        });
}
