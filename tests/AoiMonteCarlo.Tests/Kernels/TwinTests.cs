using System.Runtime.CompilerServices;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Kernels;

/// <summary>Each vector kernel must give the same integers as its scalar twin, in every lane.</summary>
public class TwinTests
{
    // No vector width divides this, so the last vector has spare lanes.
    private const int Replicas = 35;
    private const int Seed = 7;

    public static TheoryData<string, string> TwoNodeCases =>
        Product(
            ["pra q1 0.9 q2 0.45", "dpp-aoi v 20", "dpp-paoi v 9 alpha-max 0.7", "dpp-paoi", "dpp-energy v 7"],
            [
                "lambda 0.75",
                "channel weak lambda 0.4 delta 0.3",
                "channel rayleigh queue-capacity 12 battery-capacity 3",
                "lambda 0.6 age-thresholds 0,3 queue-thresholds 5",
                "lambda 1 delta 1 p1-alone 1 p2-alone 1 p1-together 0 p2-together 0",
                "p1-alone 0 p1-together 0",
                "p1-together 0.95 p2-together 0.924",
                "p2-together 0 delta 0.05 battery-capacity 1",
            ]
        );

    /// <summary>The optimal policy has no rule to restate. <see cref="Solving.OptimalTests"/> has its twin.</summary>
    private static IEnumerable<PolicyDefinition> WithFixedRules =>
        BuiltInPolicies.All.Where(policy => !policy.Minimizes);

    public static TheoryData<string, string> NetworkCases =>
        Product(
            [.. WithFixedRules.Where(policy => policy is IForNetworks).Select(policy => policy.Name)],
            [
                "collision",
                "collision channel-capacity 2",
                "collision channel-capacity inf",
                "rayleigh age-thresholds 4 queue-thresholds 1",
            ]
        );

    [Fact]
    public void Every_two_node_policy_has_a_case()
    {
        var tested = TwoNodeCases.Select(row => ((string)row[0]).Split(' ')[0]).Distinct();
        Assert.Equal(
            WithFixedRules.Where(policy => policy is IForTwoNodes).Select(policy => policy.Name).Order(),
            tested.Order()
        );
    }

    [Theory]
    [MemberData(nameof(TwoNodeCases))]
    public void Two_node_kernel_equals_its_twin(string policy, string model)
    {
        const int warmup = 301;
        const int slots = 1500;
        Grid grid = GridOf(Point($"policy {policy} {model}"));
        PointPlan plan = Plan(grid);
        Sample sample = Measure(plan, new(Replicas, warmup, slots));
        for (int replica = 0; replica < Replicas; replica++)
        {
            TwoNodeTwin twin = TwoNodeTwinOf(grid, plan);
            twin.Run(Seed, replica + 1, (int)Phase.Warmup, warmup);
            Assert.Equal(twin.Run(Seed, replica + 1, (int)Phase.Measure, slots), Totals(sample, replica));
        }
    }

    [Theory]
    [MemberData(nameof(NetworkCases))]
    public void Network_kernel_equals_its_twin(string policy, string channel)
    {
        Experiment experiment = Point($"policy {policy} v 3 max-senders 3 channel {channel}")
            .WithNode(Node("a", NodeKind.Sensor, "count 2 weight 4 p 0.25 snr-db 8 q 0.2 age-threshold 7"))
            .WithNode(Node("b", NodeKind.Sensor, "delta 0.13 battery-capacity 3 p 0.75 snr-db 14 threshold-db -3"));
        NodeGroup data = Node("c", NodeKind.Data, "count 2 lambda 0.15 queue-capacity 9 p 0.9 snr-db 11");
        bool sensorsOnly = policy is "max-age" or "max-weight" or "whittle";
        AssertNetworkTwinAgrees(sensorsOnly ? experiment : experiment.WithNode(data));
    }

    [Theory]
    [InlineData("pra", "strong")]
    [InlineData("dpp-aoi", "strong p-both 0.1")]
    [InlineData("dpp-paoi", "weak")]
    [InlineData("dpp-energy", "weak p1-together 0.9")]
    public void A_network_on_a_two_node_channel_equals_its_twin(string policy, string channel) =>
        AssertNetworkTwinAgrees(
            Point($"policy {policy} v 3 channel {channel}")
                .WithNode(Node("s", NodeKind.Sensor, "delta 0.5"))
                .WithNode(Node("d", NodeKind.Data, "lambda 0.6"))
        );

    [Theory]
    [MemberData(nameof(NetworkCases))]
    public void Sensors_with_buffers_equal_their_twin(string policy, string channel) =>
        AssertNetworkTwinAgrees(
            Point($"policy {policy} v 3 max-senders 2 channel {channel}")
                .WithNode(Node("a", NodeKind.Sensor, "lambda 0.3 p 0.5"))
                .WithNode(Node("b", NodeKind.Sensor, "delta 0.2 p 0.75"))
                .WithNode(Node("c", NodeKind.Sensor, "count 2 lambda 0.15 buffer fcfs p 0.5 weight 4"))
                .WithNode(Node("d", NodeKind.Sensor, "lambda 0.6 buffer none delta 0.3 battery-capacity 2")),
            slots: 300
        );

    [Theory]
    [InlineData("lambda 0.475 buffer fcfs p 0.5")]
    [InlineData("lambda 0.9 buffer fcfs p 0.3")]
    [InlineData("lambda 1 buffer fcfs p 0.9")]
    [InlineData("lambda 0.01 buffer fcfs p 0.008")]
    [InlineData("lambda 0.6 buffer fcfs p 0.1 queue-capacity 1")]
    [InlineData("lambda 0.6 buffer fcfs p 0.1 queue-capacity 20")]
    [InlineData("lambda 0.6 buffer fcfs p 0.3 deadline 1")]
    [InlineData("lambda 0.6 buffer fcfs p 0.3 deadline 70 queue-capacity 30")]
    [InlineData("lambda 0.1 p 0.1 deadline 5")]
    [InlineData("lambda 0 buffer fcfs")]
    public void A_buffer_equals_its_twin_through_long_waits(string keys) =>
        AssertNetworkTwinAgrees(Point("policy max-age").WithNode(Node("s", NodeKind.Sensor, keys)), slots: 2000);

    [Theory]
    [MemberData(nameof(NetworkCases))]
    public void Keys_that_follow_the_state_equal_their_twin(string policy, string channel)
    {
        const string follow = "p mod(age,5)/4 delta mod(battery+age,3)/4 lambda if(wait>1,0.25,0.5) ready mod(age,4)";
        Experiment experiment = Point($"policy {policy} v 3 max-senders 2 channel {channel}")
            .WithNode(Node("a", NodeKind.Sensor, $"count 2 share 1 battery-capacity 3 buffer fcfs deadline 6 {follow}"))
            .WithNode(Node("b", NodeKind.Sensor, "share 2 p 0.5 weight 2 delta mod(battery+age,3)/4"))
            .WithNode(Node("c", NodeKind.Sensor, "share 1 p mod(age,5)/4 ready mod(age,4)"));
        NodeGroup data = Node("d", NodeKind.Data, "share 1 p 0.75 lambda if(queue>1,0.25,0.5)");
        bool sensorsOnly = policy is "max-age" or "max-weight" or "whittle";

        AssertNetworkTwinAgrees(sensorsOnly ? experiment : experiment.WithNode(data), slots: 300, Key);

        static double Key(string name, long age, long store, long wait) =>
            name switch
            {
                "p" => age % 5 / 4.0,
                "delta" => (store + age) % 3 / 4.0,
                "lambda" => wait > 1 ? 0.25 : 0.5,
                _ => age % 4,
            };
    }

    internal static void AssertNetworkTwinAgrees(
        Experiment experiment,
        int slots = 600,
        Func<string, long, long, long, double> following = null
    )
    {
        Grid grid = GridOf(experiment);

        PointPlan plan = Plan(grid);
        Sample sample = Measure(plan, new(Replicas, Warmup: 0, slots));
        for (int replica = 0; replica < Replicas; replica++)
        {
            NetworkTwin twin = new(((NetworkPoint)grid[0]).Model, new(grid), plan.Layout) { Following = following };

            // The formulas' own totals have a twin of their own.
            Range counts = ..plan.Layout.FirstReal;
            Assert.Equal(twin.Run(Seed, replica + 1, slots)[counts], Totals(sample, replica)[counts]);
        }
    }

    [Fact]
    public void Sums_stay_exact_where_levels_are_near_the_slot_limit()
    {
        const int huge = 1_999_990_000;
        const int blocks = 8;
        Grid grid = GridOf(Point("policy pra q1 0.5 q2 0.001"));
        PointPlan plan = Plan(grid);
        using DrawBuffer draws = new(Tile.LongestBlock);
        NodeStart[] start = [new(huge), new(huge, Age: huge)];
        Tile tile = plan.Scheduler.CreateTile(new(draws, plan.Layout, start, SumsForControls: true));
        tile.BeginMeasuring(histograms: false);
        draws.Seed(new(Seed), firstReplica: 1, Phase.Measure);
        for (int block = 0; block < blocks; block++)
        {
            draws.Fill(Tile.LongestBlock);
            tile.Advance(Tile.LongestBlock);
        }

        Sample sample = new(DrawBuffer.Lanes, plan.Layout);
        tile.CopyTotals(sample.Totals, sample.Replicas, 0);
        for (int lane = 0; lane < sample.Replicas; lane++)
        {
            TwoNodeTwin twin = TwoNodeTwinOf(grid, plan);
            twin.Queue = twin.Battery = twin.Age = huge;
            Assert.Equal(
                twin.Run(Seed, lane + 1, (int)Phase.Measure, blocks * Tile.LongestBlock),
                Totals(sample, lane)
            );
        }
    }

    [Fact]
    public void A_networks_structs_keep_their_vectors_aligned() =>
        Assert.Equal((0, 0), (Unsafe.SizeOf<NodeWide>() % 32, Unsafe.SizeOf<BufferWide>() % 32));

    [Fact]
    public void The_slot_loop_allocates_nothing()
    {
        PointPlan plan = Plan(GridOf(Point("policy dpp-energy")));
        using Cohort cohort = new(
            [(plan, Starts.Empty(plan))],
            sumsForControls: true,
            new(Seed),
            1,
            CancellationToken.None
        );
        cohort.Begin(Phase.Measure);
        cohort.AdvanceTo(1000);
        long before = GC.GetAllocatedBytesForCurrentThread();
        cohort.AdvanceTo(100_000);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static TheoryData<string, string> Product(string[] firsts, string[] seconds)
    {
        TheoryData<string, string> cases = [];
        foreach (string first in firsts)
        {
            foreach (string second in seconds)
                cases.Add(first, second);
        }

        return cases;
    }

    private static Grid GridOf(Experiment experiment) => new(experiment.Scenario, Mode.Run);

    private static PointPlan Plan(Grid grid) => new Planner(SolverThreads.Alone(default)).Plan(grid[0]);

    private static TwoNodeTwin TwoNodeTwinOf(Grid grid, PointPlan plan) =>
        new(((TwoNodePoint)grid[0]).Model, new(grid), plan.Layout);

    private static Sample Measure(PointPlan plan, RunSize size)
    {
        Sampler sampler = new(new(Seed), sumsForControls: true, workers: new(new(), new(1, null)));
        return sampler.Run([new(plan, Starts.Empty(plan), size)], Phase.Warmup, Phase.Measure, 1)[0].Whole;
    }

    private static long[] Totals(Sample sample, int replica) =>
        [.. sample.Totals.Where((_, i) => i % sample.Replicas == replica)];
}
