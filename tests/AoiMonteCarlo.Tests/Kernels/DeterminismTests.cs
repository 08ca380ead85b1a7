using System.Globalization;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Kernels;

public class DeterminismTests : Workspace
{
    private const string Sweep =
        "policy pra,dpp-aoi,dpp-paoi,dpp-energy v 10 lambda 0.3,0.7 delta 0.4,0.9 slots 3e4 replicas 67";

    [Fact]
    public void Threads_change_nothing()
    {
        static string[] On(string threads) => Cells($"threads {threads} slots 2e5 against pra");
        string[] one = On("1");
        Assert.All(["2", "7"], threads => Assert.Equal(one, On(threads)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("precision 0.2%")]
    [InlineData("independent-points true quantiles 0.9")]
    public void A_point_is_the_same_alone_in_a_grid_and_in_a_reordered_grid(string settings)
    {
        string[] grid = Cells(settings);
        string[] reordered = Cells($"{settings} policy dpp-energy,dpp-paoi,pra,dpp-aoi lambda 0.7,0.3");
        string[] alone = Cells($"{settings} policy dpp-aoi lambda 0.7 delta 0.4");
        Assert.Equal(grid.Order(), reordered.Order());
        Assert.Subset(grid.ToHashSet(), alone.ToHashSet());
    }

    [Theory]
    [InlineData("DOTNET_MaxVectorTBitWidth", "128")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512")]
    [InlineData("DOTNET_EnableAVX512", "0")]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    public void Vector_width_and_instruction_set_change_nothing(string variable, string value)
    {
        const string network = """
            policy = ["pra", "dpp-energy", "randomized"]
            channel = ["rayleigh", "collision"]
            node = [
                { name = "d", kind = "data", lambda = 0.1 },
                { name = "s", kind = "sensor", count = 2, delta = 0.2, battery_capacity = 4, p = 0.8 }
            ]
            """;
        Write("network.toml", network);
        string[] commands =
        [
            "run --policy pra,dpp-aoi,dpp-paoi,dpp-energy --v 3 --lambda 0.6 --battery-capacity 5 --channel rayleigh "
                + "--slots 3000 --replicas 19 --quantiles 0.9 --format csv",
            "run @network.toml --v 3 --slots 2000 --warmup 100 --replicas 19 --format csv",
            "solve --policy pra,dpp-aoi --v 5 --format csv",
        ];
        Assert.All(commands, command =>
        {
            Outcome usual = Aoimc(command).Succeeded();
            Outcome other = Finish(Start(command + " --threads 7", (variable, value))).Succeeded();
            Assert.Equal(usual.Output, other.Output);
        });
    }

    [Fact]
    public void Twenty_replicas_begin_with_the_first_ten_and_two_seeds_share_none()
    {
        var twenty = RawQueues("--replicas 20");
        Assert.Equal(Enumerable.Range(1, 20).Select(replica => (long)replica), twenty.Select(row => row.Replica));
        Assert.Equal(RawQueues("--replicas 10"), twenty[..10]);

        var otherSeed = RawQueues("--replicas 20 --seed 2");
        Assert.Empty(otherSeed.Select(row => row.Value).Intersect(twenty.Select(row => row.Value)));
    }

    [Fact]
    public void A_culture_with_a_decimal_comma_changes_no_byte()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        culture.NumberFormat.NumberGroupSeparator = ".";
        culture.NumberFormat.NegativeSign = "~";

        const string command =
            "run --policy DPP-AOI --channel rayleigh --threshold-db -1.5,0.5 --lambda 0.5:0.23:0.96 "
            + "--slots 2e4 --warmup 0 --quiet";
        object[] Everything(string name)
        {
            Outcome run = Aoimc($"{command} --out @{name}.parquet --plot @{name}.pdf").Succeeded();
            return
            [
                run,
                Aoimc($"show @{name}.parquet --format json"),
                Aoimc($"show @{name}.parquet --scenario"),
                File.ReadAllBytes(In(name + ".parquet")),
                File.ReadAllBytes(In(name + ".pdf")),
            ];
        }

        object[] usual = Everything("usual");
        CultureInfo.CurrentCulture = culture;
        Assert.Equal(usual, Everything("other"));
    }

    [Theory]
    [InlineData("de_DE.UTF-8")]
    [InlineData("tr_TR.UTF-8")]
    public void The_locale_changes_no_byte(string locale)
    {
        const string command =
            "run --policy DPP-AOI,PRA --queue-capacity INF --lambda 0.25,0.5 --slots 1e4 --warmup 100 --quiet";
        Outcome usual = Finish(Start(command + " --plot @c.svg", ("LC_ALL", "C"))).Succeeded();
        Outcome local = Finish(Start(command + " --plot @local.svg", ("LC_ALL", locale)));
        Assert.Equal(usual, local);
        Assert.Equal(File.ReadAllText(In("c.svg")), File.ReadAllText(In("local.svg")));
    }

    private static string[] Cells(string changes) => Point($"{Sweep} {changes}").Run().Cells();

    private List<(long Replica, double Value)> RawQueues(string options)
    {
        Aoimc($"run --policy dpp-aoi --slots 1e5 --warmup 1000 --raw @raw.parquet --overwrite {options}").Succeeded();
        string query = $"SELECT replica, value FROM '{In("raw.parquet")}' WHERE metric = 'queue' ORDER BY replica";
        return [.. Duck.Query(query).Select(row => ((long)row[0], (double)row[1]))];
    }
}
