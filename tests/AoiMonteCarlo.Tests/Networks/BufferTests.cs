using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Numerics;
using AoiMonteCarlo.Simulation;
using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Networks;

/// <summary>Sensors whose updates arrive at random and wait.</summary>
public class BufferTests : Workspace
{
    private const string Sensor = "[[node]]\nname = 's'\nkind = 'sensor'\n";

    private static readonly string[] WithFormulas =
    [
        "weighted_aoi",
        "aoi",
        "peak_aoi",
        "update_rate",
        "queue",
        "queue_nonempty",
        "throughput",
        "delay",
        "drop_probability",
    ];

    [Theory]
    [InlineData("policy max-age", "lambda 0.3 p 0.5")]
    [InlineData("policy dpp-aoi", "lambda 0.3 p 0.5 buffer fcfs weight 2")]
    [InlineData("policy round-robin", "lambda 0.7 p 0.4 buffer fcfs queue-capacity 1")]
    [InlineData("policy whittle channel rayleigh", "lambda 0.4 snr-db 0 buffer none")]
    [InlineData("policy pra", "lambda 0.3 p 0.8 q 0.5 buffer fcfs deadline 1")]
    [InlineData("policy pra channel-capacity 2", "count 2 lambda 0.2 p 0.8 q 0.5 buffer fcfs")]
    [InlineData("policy randomized", "count 3 lambda 0.5 p 0.8")]
    [InlineData("policy max-weight", "lambda 0.4 buffer fcfs deadline 4")]
    [InlineData("policy max-age", "lambda 1 p 0.6")]
    public void The_closed_forms_agree_with_the_simulation(string settings, string keys)
    {
        List<ResultRow> rows = Run(settings + " slots 2e5", keys).AllOf(WithFormulas);

        Assert.All(rows, row => Assert.Equal(Status.Ok, row.Status));
        Assert.All(rows, row => row.Meets(row.Theory.Value));
        Assert.All(rows, row => Assert.False(row.LowerBound > row.Theory + 1e-12));
    }

    [Theory]
    [InlineData("policy max-age", "lambda 0.3 p 0.5 deadline 3")]
    [InlineData("policy max-age", "lambda 0.3 p 0.5 buffer fcfs queue-capacity 2")]
    [InlineData("policy max-age", "lambda 0.3 p 0.5 delta 0.9")]
    [InlineData("policy max-age", "lambda 0.1 count 2")]
    [InlineData("policy round-robin", "lambda 0.1 count 2")]
    [InlineData("policy pra", "lambda 0.1 count 2")]
    [InlineData("policy pra", "lambda 0.1 age-threshold 5")]
    [InlineData("policy dpp-paoi", "lambda 0.3 p 0.5")]
    [InlineData("policy max-age", "lambda 1 buffer fcfs")]
    public void There_is_no_closed_form_where_an_assumption_fails(string settings, string keys) =>
        Assert.All(Run(settings + " slots 100 warmup 0", keys), row => Assert.Null(row.Theory));

    [Fact]
    public void An_update_in_every_slot_is_sampling_at_will()
    {
        const string settings = "policy max-weight slots 2000 warmup 1000 estimator plain";
        string[] metrics = ["aoi", "peak_aoi", "update_rate"];

        Assert.Equal(
            Run(settings, "count 3 p 0.6 delta 0.2 battery-capacity 1").AllOf(metrics).Select(row => row.Mean),
            Run(settings, "count 3 p 0.6 delta 0.2 battery-capacity 1 lambda 1").AllOf(metrics).Select(row => row.Mean)
        );
    }

    [Theory]
    [InlineData("policy max-age", "lambda 0.6 p 0.5")]
    [InlineData("policy max-age", "lambda 0.5 p 0.5")]
    [InlineData("policy max-age", "lambda 0.3 delta 0.4 p 0.5")]
    [InlineData("policy max-age", "count 2 lambda 0.4 p 0.5")]
    [Trait("Category", "Long")]
    public void An_overloaded_queue_and_its_age_are_unstable(string settings, string keys)
    {
        ResultTable rows = Run(settings + " slots 2e4 replicas 16", keys + " buffer fcfs");

        Assert.All(rows.AllOf("weighted_aoi", "aoi", "peak_aoi", "queue", "delay"), row =>
            Assert.Equal((Status.Unstable, null, null), (row.Status, row.Mean, row.Theory))
        );
    }

    [Fact]
    public void A_queue_that_outgrows_the_room_for_its_times_stays_within_the_bound_and_says_so()
    {
        const int slots = 3_000_000;
        Experiment full = Point($"policy max-age slots {slots} warmup 0 replicas 2 threads 1")
            .WithNode(Node("s", NodeKind.Sensor, "lambda 1 p 0.125 buffer fcfs queue-capacity 1e7"));
        PointPlan plan = TileRun.PlanOf(full);
        using Cohort cohort = new(
            [(plan, Starts.Empty(plan))],
            sumsForControls: false,
            new(1),
            1,
            CancellationToken.None
        );
        cohort.Begin(Phase.Measure);
        cohort.AdvanceTo(slots);
        long before = GC.GetAllocatedBytesForCurrentThread();
        cohort.AdvanceTo(2 * slots);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        ResultRow throughput = full.Run().Of("throughput");
        Assert.Equal(Status.NotConverged, throughput.Status);
        Assert.Contains("arrival times", throughput.Warning, StringComparison.Ordinal);
    }

    [Fact]
    public void Updates_past_the_bound_leave_in_order_at_times_spread_over_their_span()
    {
        ArrivalTimes times = new(lines: 1);
        ArrivalTimes.Chain chain = default;
        int since = 0;
        while (times.TryAppend(ref chain, since, bits: 1))
            since += ArrivalTimes.SlotsPerWord;
        Assert.False(times.TryAppend(ref chain, since + 32, bits: 0b111));

        List<int> taken = [];
        while (!chain.IsEmpty)
            taken.Add(times.TakeFirst(ref chain, end: since + 64).Since);

        Assert.InRange(ArrivalTimes.MostBytes(1), 12 * since / 32, 800_000);
        Assert.Equal(
            [.. Enumerable.Range(0, since / 32 + 1).Select(word => 32 * word), since + 16, since + 32, since + 48],
            taken
        );
        Assert.True(times.TryAppend(ref chain, since + 64, bits: 1));
    }

    [Fact]
    public void A_key_makes_points_only_under_the_buffers_that_it_counts_for()
    {
        Write(
            "s.toml",
            Sensor + "lambda = 0.3\nbuffer = 'latest,fcfs,none'\ndeadline = [2, inf]\nqueue_capacity = [3, 4]"
        );
        Aoimc("run @s.toml --policy max-age,pra --against pra --slots 100 --warmup 0 --out @s.parquet").Succeeded();

        IEnumerable<string> Points(string where) =>
            Aoimc($"show @s.parquet --format csv --where metric=aoi,policy=pra{where}")
                .Rows.Select(row => $"{row["s.buffer"]}/{row["s.queue_capacity"]}/{row["s.deadline"]}");

        Assert.Equal(["latest//2", "latest//", "fcfs/3/2", "fcfs/3/", "fcfs/4/2", "fcfs/4/", "none//"], Points(""));
        Assert.Equal(["latest//2", "fcfs/3/2", "none//"], Points(",s.deadline=2,s.queue_capacity=3"));
        Assert.Equal(["none//"], Points(",s.buffer=none"));
        Duck.Query($"COPY (FROM '{In("s.parquet")}' WHERE \"s.buffer\" = 'none') TO '{In("s2.parquet")}'");
        Assert.All(ResultFile.Load(In("s2.parquet")), row => Assert.Equal("none", row["s.buffer"]));
    }

    [Theory]
    [InlineData("queue_capacity = 3", "", "s.queue_capacity has no effect without buffer = \"fcfs\"")]
    [InlineData("buffer = 'none'\ndeadline = 3", "", "s.deadline has no effect under")]
    [InlineData("", "--channel rayleigh --channel-capacity 2", "on the collision channel")]
    [InlineData("", "--buffer fcfs", "--set NODE.buffer=")]
    public void A_key_in_the_wrong_place_is_told_where_it_counts(string keys, string options, string words)
    {
        Write("s.toml", $"{Sensor}lambda = 0.3\n{keys}");

        Assert.Contains(
            words,
            Aoimc($"run @s.toml --policy pra --slots 10 {options}").Errors,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Giving_the_default_buffer_makes_no_new_point()
    {
        string PointOf(string keys) => Run("policy pra slots 10 warmup 0", keys)[0].Point;

        Assert.Equal(PointOf("lambda 0.3"), PointOf("lambda 0.3 buffer latest deadline inf queue-capacity 3"));
        string[] others =
        [
            "",
            "lambda 0.7",
            "lambda 0.7 buffer fcfs",
            "lambda 0.7 buffer none",
            "lambda 0.7 deadline 2",
        ];
        Assert.Distinct(others.Select(PointOf));
    }

    [Theory]
    [InlineData("buffer = 'fcfs'", "line 4|s.buffer|lambda")]
    [InlineData("deadline = 3", "line 4|s.deadline|lambda")]
    [InlineData("queue_capacity = 3", "s.queue_capacity|lambda")]
    [InlineData("lambda = 0.3\nbuffer = 'lifo'", "line 5|latest, fcfs, none")]
    [InlineData("lambda = 0.3\ndeadline = 0", "deadline|from 1")]
    [InlineData("[[node]]\nname = 'd'\nkind = 'data'\nbuffer = 'none'", "data node has no key 'buffer'")]
    public void What_does_not_fit_is_refused(string keys, string words) =>
        Aoimc("run --policy pra", Write("s.toml", Sensor + keys)).Refused(words.Split('|'));

    [Theory]
    [InlineData("lambda = 0.3\n[metrics]\ns.x = 'buffer'", "buffer is a word")]
    [InlineData("[metrics]\ns.x = 'queue'", "'s' has no queue")]
    public void A_formula_cannot_read_what_is_no_number_of_the_sensor(string keys, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<ExperimentException>(() => Toml(Sensor + keys).Run()).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Formulas_and_a_trace_see_the_buffer()
    {
        const string scenario = $$"""
            policy = "max-age"
            slots = 3000
            warmup = 0
            estimator = "plain"
            [metrics]
            s.my_delay = { value = "wait + 1", when = "delivered" }
            s.my_queue = "queue"
            s.my_throughput = "queue + arrived - dropped - next.queue"
            s.oldest = "max(next.wait, 4)"
            {{Sensor}}lambda = 0.6
            p = 0.4
            buffer = "fcfs"
            deadline = 5
            """;
        ResultTable rows = Toml(scenario).Run();

        Assert.All(["delay", "queue", "throughput"], metric =>
            Assert.Equal(rows.Of(metric).Mean, rows.Of("my_" + metric).Mean)
        );
        Assert.Equal(4, rows.Of("oldest").Mean);
        var slots = Aoimc("trace --slots 200 --format csv", Write("s.toml", scenario)).Rows;
        Assert.All(slots.Zip(slots.Skip(1)), pair =>
            Assert.Equal(
                pair.First.Number(pair.First["s.delivered"] == "1" ? "s.wait" : "s.age") + 1,
                pair.Second.Number("s.age")
            )
        );
        Assert.Equal(5, slots.Max(slot => slot.Number("s.queue")));
    }

    private static ResultTable Run(string settings, string keys) =>
        Point(settings).WithNode(Node("s", NodeKind.Sensor, keys)).Run();
}
