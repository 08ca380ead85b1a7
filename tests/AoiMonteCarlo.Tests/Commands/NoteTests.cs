namespace AoiMonteCarlo.Tests.Commands;

/// <summary>Notes on a command that are of use, and no others.</summary>
public class NoteTests : Workspace
{
    private const string Study = """
        policy = ["wait", "pra", "optimal"]
        against = "optimal"
        minimize = "sensor.age + data.queue"
        battery_capacity = 1
        queue_capacity = 2
        q2 = 0.5
        parameters.gamma = [2, 3]
        policies.wait = { sensor.send = "age >= gamma", data.send = "true" }

        """;

    [Theory]
    [InlineData("trace --policy optimal --slots 2")]
    [InlineData("trace --policy pra --slots 2")]
    [InlineData("solve --policy optimal")]
    [InlineData("decisions")]
    public void The_settings_of_a_files_other_policies_draw_no_warning_and_a_stray_one_does(string command)
    {
        Assert.DoesNotContain(
            "effect",
            Aoimc(command, Write("s.toml", Study)).Succeeded().Errors,
            StringComparison.Ordinal
        );

        Outcome stray = Aoimc(command, Write("s.toml", Study + "parameters.stray = 1")).Succeeded();
        Assert.Contains("stray has no effect", Assert.Single(stray.ErrorLines()), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--q2 0.3", "q2 has no effect")]
    [InlineData("--set gamma=4", "gamma has no effect")]
    public void One_that_is_typed_beside_the_choice_of_policy_does(string option, string warning)
    {
        Outcome traced = Aoimc("trace --policy optimal --slots 2 " + option, Write("s.toml", Study)).Succeeded();
        Assert.Contains(warning, Assert.Single(traced.ErrorLines()), StringComparison.Ordinal);
    }

    [Fact]
    public void A_trace_of_several_points_names_their_axes() =>
        Aoimc("trace --policy wait", Write("s.toml", Study)).Refused("2 gamma", "--set");

    [Theory]
    [InlineData("aoi_violation", " It needs --age-thresholds in run or solve.")]
    [InlineData("mpr_strength", " Only solve gives it, for two nodes.")]
    [InlineData("weighted_aoi", " Only a network has it.")]
    public void A_missing_metric_is_told_its_own_remedy(string metric, string remedy)
    {
        Outcome run = Aoimc($"run --policy pra --slots 1000 --metric {metric}").Succeeded();
        Assert.Contains($"warning: no row has the metric {metric}.{remedy}", run.ErrorLines());
    }
}
