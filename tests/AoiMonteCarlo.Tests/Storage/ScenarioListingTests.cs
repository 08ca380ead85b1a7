using AoiMonteCarlo.Storage;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>The scenario that is printed for a result of a policy in C#.</summary>
public class ScenarioListingTests : Workspace
{
    private const string Quick = "slots 100 warmup 0 replicas 2 ";

    [Theory]
    [InlineData("mine", false)]
    [InlineData("mine", true)]
    [InlineData("pra", false)]
    public void It_names_the_policy_warns_of_it_and_gives_the_same_rows_with_it(string name, bool withTyped)
    {
        Experiment inCSharp = With(name);
        Policy typed = Policy.FromFormulas("typed", ("sensor.send", "age > 2"), ("data.send", "true"));
        ResultTable rows = Point(Quick, withTyped ? inCSharp.WithPolicy(typed) : inCSharp).Run();

        Outcome shown = Show(rows);
        Assert.Contains($"warning: the policy {name} is in C#", shown.Errors, StringComparison.Ordinal);
        Assert.Contains($"# The policy {name} is in C#", shown.Output, StringComparison.Ordinal);
        Assert.Matches($"\npolicy = .?\"{name}\"", shown.Output);
        Assert.Equal(rows.Cells(), ScenarioFile.Load(In("again.toml"), onto: inCSharp).Run().Cells());
    }

    [Fact]
    public void The_tool_refuses_it_rather_than_run_other_policies()
    {
        Show(Point(Quick, With("mine")).Run());
        Aoimc("run @again.toml").Refused("'mine'");
    }

    [Fact]
    public void A_policy_that_was_added_and_not_used_draws_no_warning()
    {
        Assert.DoesNotContain(
            "C#",
            Show(Point(Quick + "policy pra", With("mine")).Run()).Errors,
            StringComparison.Ordinal
        );
        Aoimc("run @again.toml").Succeeded();
    }

    private static Experiment With(string name) =>
        new Experiment().WithPolicy(Policy.FromTwoNodeRule(name, _ => slot => (true, slot.Age > 3)));

    private Outcome Show(ResultTable rows)
    {
        ResultFile.Save(rows, In("a.parquet"));
        Outcome shown = Aoimc("show @a.parquet --scenario").Succeeded();
        Write("again.toml", shown.Output);
        return shown;
    }
}
