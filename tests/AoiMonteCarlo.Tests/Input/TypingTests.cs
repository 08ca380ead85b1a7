using System.Globalization;
using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Tests.Input;

public class TypingTests : Workspace
{
    [Theory]
    [InlineData("--lambda 0.1:0.1:0.9", "lambda", "0.1 0.2 0.3 0.4 0.5 0.6 0.7 0.8 0.9")]
    [InlineData("--lambda 0.9:-0.1:0.1", "lambda", "0.9 0.8 0.7 0.6 0.5 0.4 0.3 0.2 0.1")]
    [InlineData("--v 1:0.2:4", "v", "1 1.2 1.4 1.6 1.8 2 2.2 2.4 2.6 2.8 3 3.2 3.4 3.6 3.8 4")]
    [InlineData("--v log:1:4:1000", "v", "1 10 100 1000")]
    [InlineData("--queue-capacity log:1:7:4", "queue_capacity", "1 2 3 4")]
    [InlineData("--lambda 0.3,0.30,3e-1,0.1:0.2:0.5", "lambda", "0.3 0.1 0.5")]
    [InlineData("--seed 1:5", "seed", "1 2 3 4 5")]
    [InlineData("--battery-capacity 1:2,7:7,inf", "battery_capacity", "1 2 7 ")]
    [InlineData("--lambda linspace(0.1,0.9,5)", "lambda", "0.1 0.3 0.5 0.7 0.9")]
    [InlineData("--lambda 0.95,np.linspace(1,0,4)", "lambda", "0.95 1 0.6666666666666666 0.3333333333333333 0")]
    [InlineData("--seed LinSpace(10,30,3)", "seed", "10 20 30")]
    [InlineData("--v logspace(-1,2,4)", "v", "0.1 1 10 100")]
    [InlineData("--λ 0.25", "lambda", "0.25")]
    [InlineData("--lambda=.5", "lambda", "0.5")]
    [InlineData("--seed 9223372036854775807", "seed", "9223372036854775807")]
    [InlineData("--seed 1e6,1_000_000,1000000.0", "seed", "1000000")]
    [InlineData("--channel rayleigh --threshold-db -1", "threshold1_db", "-1")]
    [InlineData("--channel rayleigh --threshold-db -.5", "threshold_db", "-0.5")]
    [InlineData("--channel rayleigh --threshold-db -3:1:0", "threshold2_db", "-3 -2 -1 0")]
    [InlineData("--channel rayleigh --threshold-db −2", "threshold_db", "-2")]
    [InlineData("--confidence 95%", "confidence", "0.95")]
    [InlineData("--confidence 95", "confidence", "0.95")]
    [InlineData("--channel strong,weak --p2-alone 0.8", "channel", "custom custom")]
    [InlineData("--Battery_Capacity 3,Inf", "battery_capacity", "3 ")]
    public void Values_are_read_as_people_type_them(string options, string column, string values)
    {
        var rows = Aoimc($"run --policy dpp-aoi --slots 10 --warmup 0 --metric aoi --format csv {options}").Rows;
        Assert.Equal(values.Split(' '), rows.Select(row => row[column]));
    }

    [Theory]
    [InlineData("run --lambda 0.1:0.9:0.1", "--lambda", "exceeds", "0.1:0.1:0.9")]
    [InlineData("run --lambda 0.1:0.9:9", "reaches 8.2", "start:step:stop")]
    [InlineData("run --lambda 0,5", "'5'", "from 0 to 1", "decimal point")]
    [InlineData("run --lambda 0.1:0:0.9", "step", "0")]
    [InlineData("run --lambda 0.9:0.1:0.1", "leads away")]
    [InlineData("run --lambda 0.1:0.9", "start:step:stop")]
    [InlineData("run --battery-capacity 1:inf", "after a comma")]
    [InlineData("run --seed 5:1", "5:-1:1")]
    [InlineData("run --lambda linspace(0.1,0.9)", "all three")]
    [InlineData("run --lambda linspace(0.1,0.9,1)", "2 or more")]
    [InlineData("run --lambda linspace(0.1,1.9,3)", "'1.9'")]
    [InlineData("run --seed linspace(1,2,3)", "whole number")]
    [InlineData("run --v logspace(1,1000,4)", "exponents")]
    [InlineData("run --lambda arange(0,1,0.1)", "start:step:stop")]
    [InlineData("run --lambda 0.5:0.3:1.1", "reaches 1.1")]
    [InlineData("run --lambda 0.1,,0.2", "missing")]
    [InlineData("run --lambda [0.1,0.2]", "no brackets")]
    [InlineData("run --precision 5", "1%")]
    [InlineData("run --lambda NaN", "'NaN'")]
    [InlineData("run --v inf", "'inf'")]
    [InlineData("run --v 1,000", "'000'")]
    [InlineData("run --v log:0:3:2", "not exponents")]
    [InlineData("run --slots 1.5", "whole number")]
    [InlineData("run --slots 1,000,000", "1_000_000")]
    [InlineData("run --replicas 3,5", "takes one")]
    [InlineData("run --seed 9223372036854775808", "2^63")]
    [InlineData("run --confidence 1", "below 1")]
    [InlineData("run --policy dpp-aio", "Did you mean dpp-aoi?")]
    [InlineData("run --lamda 0.5", "Did you mean --lambda?")]
    [InlineData("run -lambda 0.5", "Did you mean --lambda?")]
    [InlineData("rnu", "Did you mean run?")]
    [InlineData("run --lambda", "--lambda needs a value")]
    [InlineData("run --lambda --delta 0.5", "--lambda needs a value")]
    [InlineData("run --lambda 0.1 --lambda 0.2", "twice")]
    [InlineData("run --lambda 0.1 0.2", "'0.2'")]
    [InlineData("run --strict=false", "takes no value")]
    [InlineData("run --format xml", "table, csv, json")]
    [InlineData("run --p1-together 0.96", "--p1-together", "0.96", "p1-alone")]
    [InlineData("run --p1-alone 0.9,0.5", "p1-together", "0.5")]
    [InlineData("run --p-both 0.5", "--p-both", "0.04", "0.41")]
    [InlineData("run --channel rayleigh --p1-alone 0.9", "rayleigh")]
    [InlineData("run --policy whittle", "network")]
    [InlineData("run --against dpp-energy", "not among")]
    [InlineData("run --against dpp-aoi --v 1,2", "several")]
    [InlineData("run --precision 1% --target aoi_violation", "does not measure")]
    [InlineData("run --shard 3/2", "I/N")]
    [InlineData("run --append --overwrite", "contradict")]
    [InlineData("run --plot @figure.jpg", ".png")]
    [InlineData("run --slots 2e9 --warmup 1", "2000000000")]
    [InlineData("run --replicas 10000001", "10000000")]
    [InlineData("run --lambda 0:1e-4:1 --delta 0:1e-4:1", "limit is 10000000")]
    [InlineData("run --lambda 0:1e-12:1", "10000000 points")]
    [InlineData("trace --lambda 0.1,0.2", "one point")]
    [InlineData("show", "Usage")]
    [InlineData("show @none.parquet", "no such file")]
    public void Bad_input_gets_one_message_and_touches_no_file(string command, params string[] words)
    {
        const string run = "run ";
        if (command.StartsWith(run, StringComparison.Ordinal))
            command = command.Insert(run.Length, "--out @out.parquet ");
        Aoimc(command).Refused(words);
        Assert.Empty(Files);
    }

    [Theory]
    [InlineData("DPP-AoI")]
    [InlineData("dpp_aoi")]
    public void A_policy_may_be_typed_in_any_case_and_with_an_underscore(string name)
    {
        var rows = Aoimc($"run --policy {name} --slots 10 --warmup 0 --format csv").Rows;
        Assert.Equal("dpp-aoi", rows[0]["policy"]);
    }

    [Theory]
    [InlineData("--lambda 0.71 --delta 0.75")]
    [InlineData("--lambda 0.9 --p1-together 0.95")]
    public void The_default_q2_keeps_the_queue_stable(string options)
    {
        var queue = Aoimc($"solve --policy pra {options} --metric queue --format csv").Rows.Single();
        Assert.Equal("ok", queue["status"]);
        Assert.InRange(queue.Number("q2"), 0.7, 1);
    }

    [Fact]
    public void An_axis_that_a_policy_ignores_does_not_multiply_its_points_and_warns_if_all_do()
    {
        const string axes = "--policy pra,dpp-aoi --v 1,2,3 --q2 0.1,0.2";
        var rows = Aoimc($"run {axes} --slots 10 --warmup 0 --metric aoi --format csv").Rows;
        Assert.Equal(
            ["pra  0.1", "pra  0.2", "dpp-aoi 1 ", "dpp-aoi 2 ", "dpp-aoi 3 "],
            rows.Select(row => $"{row["policy"]} {row["v"]} {row["q2"]}")
        );

        Outcome ignored = Aoimc("run --policy dpp-aoi --q2 0.5 --slots 10").Succeeded();
        Assert.Contains("warning: --q2 has no effect", ignored.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_long_list_holds_each_value_once_in_the_order_given()
    {
        static IEnumerable<long> Seeds(string list) =>
            new Experiment().With("seed", list).Scenario.Given.Of(RunSettings.Seed).Select(value => value.Whole);
        static IEnumerable<long> From(int first, int count) =>
            Enumerable.Range(first, count).Select(seed => (long)seed);
        Assert.Equal([.. From(50_000, 30_001), 7, .. From(100, 101)], Seeds("5e4:8e4,7,100:200"));
        Assert.Equal([.. From(20_000, 20_001), 7, .. From(0, 7), .. From(8, 19_992)], Seeds("2e4:4e4,7,0:3e4"));
        Assert.Equal(From(1, 100), Seeds("log:1:1e5:100"));
    }

    [Fact]
    public void A_range_stores_the_very_doubles_that_its_values_parse_to()
    {
        var typed = Enumerable.Range(1, 999).Select(i => Invariant($"0.{i:000}"));
        var parsed = typed.Select(text => double.Parse(text, CultureInfo.InvariantCulture));
        var stored = new Experiment().With("lambda", "0.001:0.001:0.999").Scenario.Given.Of(ModelSettings.Lambda);
        Assert.Equal(parsed, stored.Select(value => value.Number));
    }
}
