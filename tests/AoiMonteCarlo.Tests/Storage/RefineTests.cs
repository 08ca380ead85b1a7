using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Storage;

public sealed class RefineTests : Workspace
{
    private const string Model = "run --policy pra --q1 1 --q2 0.3 --replicas 16";
    private const string Rough = Model + " --lambda 0.1,0.3,0.5,0.7 --slots 4000 --warmup 500 --out @a.parquet";

    private ResultTable Stored => ResultFile.Load(In("a.parquet"));

    [Fact]
    public void A_precision_replaces_just_the_points_that_are_too_wide_with_what_a_run_would_give()
    {
        Aoimc(Rough).Succeeded();
        ResultTable before = Stored;
        double precision = before.AllOf("aoi").Select(Width).Order().ElementAt(1);
        string[] wide = [.. before.AllOf("aoi").Where(row => Width(row) > precision).Select(row => row.Point)];
        string options = Invariant($"--precision {precision:R} --target aoi");

        Outcome refined = Aoimc($"refine @a.parquet {options} --format csv");
        Aoimc($"{Rough.Replace("a.parquet", "direct.parquet")} {options}").Succeeded();
        ResultTable direct = ResultFile.Load(In("direct.parquet"));

        Assert.Equal(2, wide.Length);
        Assert.Equal(wide, refined.Rows.Select(row => row["point"]).Distinct());
        Assert.Equal(before.Zip(direct, (old, now) => wide.Contains(old.Point) ? now : old).Cells(), Stored.Cells());
        Assert.All(Stored.AllOf("aoi"), row => Assert.InRange(Width(row), 0, precision));
    }

    [Theory]
    [InlineData("--slots 8000", 16, 8000, 500)]
    [InlineData("--replicas 40 --slots 10", 40, 4000, 500)]
    [InlineData("--warmup 3000 --replicas 2", 16, 4000, 3000)]
    public void A_size_is_a_least_one_and_each_row_says_what_repeats_it(
        string options,
        int replicas,
        int slots,
        int warmup
    )
    {
        Aoimc(Rough).Succeeded();
        var refined = Aoimc($"refine @a.parquet {options} --where lambda=0.3 --format csv").Rows;

        string size = Invariant($"--replicas {replicas} --slots {slots} --warmup {warmup}");
        Assert.Equal(Aoimc($"run --policy pra --q1 1 --q2 0.3 --lambda 0.3 {size} --format csv").Rows, refined);
        Assert.Contains("Nothing to do", Aoimc($"refine @a.parquet {options} --where lambda=0.3").Errors);
    }

    [Theory]
    [InlineData("--max-warmup 3000")]
    [InlineData("--warmup 200")]
    public void With_no_options_the_points_that_are_not_converged_get_a_longer_run(string warmup)
    {
        const string points = "--lambda 0.1,0.84 --format csv";
        Aoimc($"{Model} {points} --slots 4000 {warmup} --out @a.parquet").Succeeded();
        Assert.Equal([Status.Ok, Status.NotConverged], Stored.AllOf("queue").Select(row => row.Status));

        Aoimc("refine @a.parquet").Succeeded();

        Assert.Equal([4000L, 16000L], Stored.AllOf("queue").Select(row => row["slots"]));
        ResultRow slow = Stored.AllOf("queue")[1];
        Assert.Equal(Status.Ok, slow.Status);
        slow.Meets(Support.Experiments.Point("policy pra q1 1 q2 0.3 lambda 0.84").Solve().Of("queue").Mean.Value);
    }

    [Fact]
    public void No_interval_of_a_few_replicas_is_kept_for_being_narrow()
    {
        Aoimc(Rough.Replace("--replicas 16", "--replicas 4")).Succeeded();

        Aoimc("refine @a.parquet --precision 50%").Succeeded();

        Assert.All(Stored, row => Assert.Equal(32L, row["replicas"]));
    }

    [Fact]
    public void A_heavy_tail_gets_more_replicas_and_so_a_stronger_test()
    {
        const string sensor = "node = [{ name = 's', kind = 'sensor', p = 0.5 }]";
        Write("h.toml", $"policy = 'max-age'\nslots = 1000\n{sensor}\nmetrics.s.penalty = 'exp(0.7*age)'");
        Aoimc("run @h.toml --out @a.parquet").Succeeded();
        Assert.Equal("heavy_tail", Stored.Of("penalty")["reason"]);

        Aoimc("refine @a.parquet").Succeeded();

        Assert.Equal((256L, 1000L), (Stored[0]["replicas"], Stored[0]["slots"]));
    }

    [Fact]
    public void A_precision_that_is_out_of_reach_is_tried_once()
    {
        const string refine = "refine @a.parquet --precision 0.001% --max-slots 1e6";
        Aoimc(Rough).Succeeded();
        Assert.Contains("precision_missed", Aoimc(refine).Succeeded().Errors);
        byte[] once = File.ReadAllBytes(In("a.parquet"));

        Assert.Contains("4 still do. Nothing to do", Aoimc(refine).Errors);
        Assert.Equal(once, File.ReadAllBytes(In("a.parquet")));
    }

    [Fact]
    public void A_longer_run_that_still_misses_the_precision_stays_flagged()
    {
        Aoimc(Rough).Succeeded();
        Aoimc("refine @a.parquet --precision 0.001% --max-slots 1e6 --where lambda=0.1").Succeeded();

        Assert.Contains("precision_missed", Aoimc("refine @a.parquet").Succeeded().Errors);
    }

    [Theory]
    [InlineData("--slots 5000 --warmup 100")]
    [InlineData("--precision 0.5% --warmup 3000")]
    [InlineData("--warmup auto")]
    [InlineData("--warmup 3001")]
    public void A_capped_warm_up_never_passes_for_one_that_the_user_chose(string options)
    {
        Aoimc($"{Model} --lambda 0.84 --slots 4000 --max-warmup 3000 --out @a.parquet").Succeeded();

        var rows = Aoimc($"refine @a.parquet {options} --format csv").Rows;

        Assert.True(rows[0].Number("warmup") > 3001);
    }

    [Fact]
    public void An_automatic_warm_up_can_be_lengthened_and_no_cap_shortens_it()
    {
        Aoimc($"{Model} --lambda 0.1 --slots 4000 --out @a.parquet").Succeeded();

        Assert.Equal("50000", Aoimc("refine @a.parquet --warmup 5e4 --format csv").Rows[0]["warmup"]);
        Assert.Equal("50000", Aoimc("refine @a.parquet --slots 5000 --max-warmup 0 --format csv").Rows[0]["warmup"]);
        Assert.Equal(Status.Ok, Stored.Of("aoi").Status);
    }

    [Fact]
    public void Neither_a_second_merge_nor_the_same_points_at_another_length_spoil_a_refined_file()
    {
        const string merge = "merge @1.parquet @2.parquet --out @a.parquet";
        Array.ForEach([1, 2], part => Aoimc($"{Rough.Replace("@a.", $"@{part}.")} --shard {part}/2").Succeeded());
        Aoimc(merge).Succeeded();
        Aoimc("refine @a.parquet --slots 5000").Succeeded();

        Aoimc(merge).Refused("merged and then refined");
        Aoimc(Rough.Replace("4000", "6000") + " --append").Refused("at other slots");
    }

    [Fact]
    public void A_difference_is_taken_at_the_refined_size()
    {
        const string run = "run --policy pra,dpp-aoi --against pra --v 5 --lambda 0.3 --warmup 500 --format csv";
        Aoimc(run + " --slots 2000 --out @a.parquet").Succeeded();

        var refined = Aoimc("refine @a.parquet --slots 6000 --where policy=dpp-aoi --format csv").Rows;

        Assert.Equal(Aoimc(run + " --slots 6000").Rows.Where(row => row["policy"] == "dpp-aoi"), refined);
    }

    [Fact]
    public void A_refined_file_is_one_curve_and_can_be_added_to_and_repeated()
    {
        string[] commands =
        [
            Rough,
            "refine @a.parquet --slots 9000 --where lambda>0.4",
            Rough.Replace("0.1,0.3,0.5,0.7", "0.2") + " --append",
            "refine @a.parquet --precision 1%",
        ];
        Array.ForEach(commands, command => Aoimc(command).Succeeded());
        string[] cells = Stored.Cells();

        Assert.Contains("Nothing to do", Aoimc(Rough).Errors);
        Assert.Equal(cells, Stored.Cells());
        Assert.Matches(
            @"(?s)refine FILE --slots 9000 --where 'lambda>0.4'\n.*--append:.*refine FILE --precision 1%\n$",
            Aoimc("show @a.parquet --scenario").Output
        );
        Aoimc("plot @a.parquet --out @a.svg").Succeeded();
        Aoimc("plot @a.parquet --by slots --out @b.svg").Succeeded();
        Assert.DoesNotContain(" 9000", File.ReadAllText(In("a.svg")));
        Assert.Contains(" 9000", File.ReadAllText(In("b.svg")));
    }

    [Fact]
    public void A_network_keeps_its_formulas_and_its_typed_targets()
    {
        const string nodes = "node = [{ name = 's', kind = 'sensor', count = 2, p = ['0.2*i', '0.4*i'] }]";
        Write("n.toml", $"policy = 'max-age'\nslots = 2000\n{nodes}\nmetrics.s.square = 'age^2'");
        Aoimc("run @n.toml --out @a.parquet").Succeeded();
        object[] formulas = [.. Stored.Select(row => row["s.p.formula"])];

        Aoimc("refine @a.parquet --precision 1% --target square --where s.p=0.2*i").Succeeded();

        Assert.Equal(formulas, Stored.Select(row => row["s.p.formula"]));
        Assert.Equal([true, true, false, false], Stored.AllOf("square").Select(row => (long)row["slots"] > 2000));
    }

    [Theory]
    [InlineData("solve --policy pra", "", "exact already")]
    [InlineData("run --slots 100 --shard 1/2", "", "Merge the shards")]
    [InlineData("run --policy pra --slots 100,200", "", "several numbers of slots")]
    [InlineData("run --policy pra --slots 100", "--where lambda=2", "no row meets lambda=2")]
    [InlineData("run --policy pra --slots 100", "--where lamda=2", "Did you mean lambda")]
    [InlineData("run --policy pra --slots 100", "--target weighted_aoi", "no metric weighted_aoi")]
    [InlineData("run --policy pra --slots 100", "--replicas auto", "Give --precision")]
    [InlineData("run --policy pra --slots 100", "--slots 2e9 --warmup 10", "Use more replicas")]
    [InlineData("run --policy pra --slots 100", "--precision 0", "--precision: '0' is not allowed")]
    [InlineData("run --policy pra --slots 100", "--precision 0.1% --max-slots 1000", "less than the least run")]
    [InlineData("run --policy pra --slots 100", "--lambda 0.1", "--lambda")]
    public void What_cannot_be_refined_is_refused_and_untouched(string run, string options, string cause)
    {
        Aoimc(run + " --out @a.parquet").Succeeded();
        byte[] before = File.ReadAllBytes(In("a.parquet"));

        Aoimc("refine @a.parquet " + options).Refused(cause);

        Assert.Equal(before, File.ReadAllBytes(In("a.parquet")));
        Assert.Equal(["a.parquet"], Files);
    }

    [Fact]
    public void Per_replica_values_never_cost_a_file_its_refined_rows()
    {
        Aoimc(Rough).Succeeded();
        Aoimc("refine @a.parquet --slots 5000").Succeeded();

        Aoimc(Rough + " --raw @raw.parquet").Refused("is refined");
    }

    private static double Width(ResultRow row) =>
        Math.Max(row.CiHigh.Value - row.Mean.Value, row.Mean.Value - row.CiLow.Value) / row.Mean.Value;
}
