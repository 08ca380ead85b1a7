using System.Numerics;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Kernels;

public class OwnPolicyTests : Workspace
{
    private const string Short = "slots 2e4 warmup 1000 replicas 19 estimator plain";

    private static readonly Policy Vectors = Policy.ForTwoNodes("every-kth", setup => new EveryKth(setup), ("k", 2));

    private static readonly Policy Scalars = Policy.FromTwoNodeRule("every-kth-rule", EveryKthRule, ("k", 2));

    private static Experiment Sensors => Point(Short).WithNode(Node("s", NodeKind.Sensor, "count 3 p 0.7"));

    [Fact]
    public void A_stateful_vector_policy_equals_its_scalar_rule_over_a_swept_parameter()
    {
        Experiment both = new Experiment().WithPolicy(Vectors).WithPolicy(Scalars);
        ResultTable rows = Point(Short + " k 1,3 lambda 0.4", both).Run();
        var byPolicy = rows.ToLookup(row => row.Policy, row => (row["k"], row.Metric, row.Mean, row.StdError));
        Assert.Equal(byPolicy["every-kth"], byPolicy["every-kth-rule"]);
        Assert.Equal(2, rows.AllOf("aoi").Select(row => row.Mean).Distinct().Count());
    }

    [Fact]
    public void A_policy_that_always_sends_is_held_to_the_rules_and_so_is_pra_with_q_1()
    {
        Policy greedy = Policy.FromTwoNodeRule("greedy", _ => _ => (true, true));
        Assert.Equal(
            Means(Point(Short + " policy pra q2 1 lambda 0.3")),
            Means(Point(Short + " lambda 0.3").WithPolicy(greedy))
        );
    }

    [Fact]
    public void A_rule_with_coins_equals_the_built_in_random_access()
    {
        static TwoNodeRule TossCoins(TwoNodeSetup setup)
        {
            Coin data = setup.NewCoin(setup["q1"]);
            Coin sensor = setup.NewCoin(setup["q2"]);
            return slot => (slot.Toss(data), slot.Toss(sensor));
        }

        Policy coins = Policy.FromTwoNodeRule("coins", TossCoins, ("q1", 1), ("q2", 1));
        Assert.Equal(
            Means(Point(Short + " policy pra q1 0.9 q2 0.3")),
            Means(Point(Short + " q1 0.9 q2 0.3").WithPolicy(coins))
        );
    }

    [Fact]
    public void A_uniform_number_gives_the_probability_that_it_is_compared_with()
    {
        Policy uniform = Policy.FromTwoNodeRule("uniform", setup =>
        {
            Uniform number = setup.NewUniform();
            return slot => (false, slot.Draw(number) < 0.3f);
        });
        ResultTable rows = Point(Short + " lambda 0 delta 1").WithPolicy(uniform).Run();
        rows.Of("share_sensor").Meets(0.3);
    }

    [Fact]
    public void Network_policies_in_both_forms_equal_the_built_in_max_age()
    {
        Policy rule = Policy.FromNetworkRule("rule", _ => (slot, send) =>
            {
                int oldest = 0;
                for (int node = 1; node < slot.Count; node++)
                    oldest = slot.Age(node) > slot.Age(oldest) ? node : oldest;
                send[oldest] = true;
            });
        Policy vector = Policy.ForNetworks("vector", _ => new Oldest());

        double?[] builtIn = Means(Sensors.With("policy", "max-age"));
        Assert.Equal(builtIn, Means(Sensors.WithPolicy(rule)));
        Assert.Equal(builtIn, Means(Sensors.WithPolicy(vector)));
    }

    [Fact]
    public void A_file_with_an_own_policy_reopens_and_can_be_added_to()
    {
        Experiment experiment = Point(Short).WithPolicy(Vectors);
        ResultFile.Run(experiment, In("own.parquet"));
        ResultFile.Run(experiment.With("k", 2, 5), In("own.parquet"), ExistingFile.Append);
        Assert.Equal(experiment.With("k", 2, 5).Run().Cells(), ResultFile.Load(In("own.parquet")).Cells());
        Assert.Contains("every-kth", Aoimc("show @own.parquet").Succeeded().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Mistakes_in_a_policy_are_named()
    {
        static void Refused(string words, Action action) =>
            Assert.Contains(words, Assert.Throws<ExperimentException>(action).Message, StringComparison.Ordinal);

        Policy forgetful = Policy.ForTwoNodes("forgetful", setup => new EveryKth(setup));
        Refused("did not declare", () => Point(Short).WithPolicy(forgetful).Run());
        Refused("lambda", () => Policy.ForTwoNodes("clash", setup => new EveryKth(setup), ("lambda", 1)));
        Refused("for two nodes", () => Sensors.WithPolicy(Vectors).Run());

        Policy faulty = Policy.FromTwoNodeRule("faulty", _ => slot => (1 / slot.Queue > 0, false));
        Assert.Throws<DivideByZeroException>(() => Point(Short).WithPolicy(faulty).Run());
    }

    private static double?[] Means(Experiment experiment) => [.. experiment.Run().Select(row => row.Mean)];

    /// <summary><see cref="EveryKth"/> for one replica.</summary>
    private static TwoNodeRule EveryKthRule(TwoNodeSetup setup)
    {
        double k = setup["k"];
        int packets = 0;
        return slot =>
        {
            if (slot.SensorDelivered)
                packets = 0;
            else if (slot.DataDelivered)
                packets++;
            return (true, packets >= k);
        };
    }

    /// <summary>The sensor sends once k packets have got through since its last update.</summary>
    private struct EveryKth(TwoNodeSetup setup) : ITwoNodePolicy
    {
        private readonly Vector<int> _tooFew = new((int)setup["k"] - 1);
        private Vector<int> _packets;

        public readonly MaskPair Decide(in TwoNodeWide slot) => new(Mask.All, Mask.Greater(_packets, _tooFew));

        public void Observe(MaskPair sent, MaskPair delivered)
        {
            Vector<int> counted = delivered.Data.Select(_packets + Vector<int>.One, _packets);
            _packets = delivered.Sensor.Select(Vector<int>.Zero, counted);
        }
    }

    private readonly struct Oldest : INetworkPolicy
    {
        public void Decide(in NetworkWide slot, Span<Mask> send)
        {
            Vector<int> oldest = Vector<int>.Zero;
            for (int node = 0; node < slot.Count; node++)
                oldest = Vector.Max(oldest, slot.Age(node));
            Mask taken = Mask.None;
            for (int node = 0; node < slot.Count; node++)
            {
                send[node] = Mask.Equal(slot.Age(node), oldest) & !taken;
                taken |= send[node];
            }
        }

        public void Observe(ReadOnlySpan<Mask> sent, ReadOnlySpan<Mask> delivered) { }
    }
}
