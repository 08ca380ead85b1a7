using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Formulas;

public class ThresholdTests : Workspace
{
    private const string Model =
        $"policy = 'max-age'\nslots = 2e4\nmetrics.s.x = {{ value = 'age', thresholds = '1:6' }}\n";
    private const string Node = $"{Sensor}p = 0.5\n";

    [Fact]
    public void The_tail_of_a_typed_age_is_that_of_the_built_in_one()
    {
        ResultTable rows = Point("age-thresholds 1:6", Toml(Model + Node)).Run();
        Assert.Equal(
            rows.AllOf("aoi_violation").Select(row => (row.Level, row.Mean, row.Status)),
            rows.AllOf("x_violation").Select(row => (row.Level, row.Mean, row.Status))
        );
        Assert.All(Solve(Model + Node).AllOf("x_violation"), row => row.IsExactly(Math.Pow(0.5, row.Level.Value)));
    }

    [Fact]
    public void Thresholds_may_be_real_and_count_only_the_slots_of_a_condition()
    {
        Experiment experiment = Toml(Model + Node).WithTail("s.y", "-age/2", "-0.75, -1.25", when: "age > 1");
        experiment.Solve().Of("y_violation", -1.25).IsExactly(0.5);
        experiment.Run().Of("y_violation", -1.25).Meets(0.5);
        Assert.Equal([-1.25, -0.75], experiment.Run().AllOf("y_violation").Select(row => row.Level));
    }

    [Fact]
    public void A_file_keeps_them_and_they_are_a_metric_like_any_other()
    {
        Write("s.toml", Model + Node);
        var rows = Aoimc("run @s.toml --out @a.parquet --precision 5% --target x_violation --format csv").Rows;
        Write("again.toml", Aoimc("show @a.parquet --scenario").Output);
        Assert.Equal(rows, Aoimc("run @again.toml --format csv").Rows);
        Aoimc("plot @a.parquet --y x_violation --out @a.svg").Succeeded();
        Write("again.toml", File.ReadAllText(In("again.toml")).Replace("1:6", "1:7"));
        Aoimc("run @again.toml --out @a.parquet --append").Refused("metric x is defined otherwise");
    }

    [Fact]
    public void A_value_that_rounding_puts_above_a_threshold_is_not_above_it()
    {
        string seconds = "metrics.s.x = { value = 'age*0.1', thresholds = '0.1:0.1:0.7' }";
        Assert.All(Toml($"policy = 'max-age'\n{seconds}{Node}").Solve().AllOf("x_violation"), row =>
            Assert.Equal(Math.Pow(0.5, Math.Round(10 * row.Level.Value)), row.Mean.Value, 1e-9)
        );
    }

    [Fact]
    public void A_parameter_as_a_threshold_gets_the_metric_to_type()
    {
        Write("s.toml", $"{Model}parameters.D = 5\nmetrics.s.y = {{ value = 'age', thresholds = 'D' }}{Node}");
        Aoimc("run @s.toml").Refused("line 5", "age > D");
    }

    [Fact]
    public void A_users_metric_keeps_its_name()
    {
        Assert.Single(Toml($"{Model}metrics.s.thresholds = 'age'{Node}").Run().AllOf("thresholds"));
        Write("s.toml", $"{Model}metrics.x_violation = 1{Node}");
        Aoimc("run @s.toml").Refused("line 4", "needs another");
    }
}
