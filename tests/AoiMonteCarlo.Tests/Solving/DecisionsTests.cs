using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Tests.Formulas;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Solving;

public class DecisionsTests : Workspace
{
    private static readonly string Battery = StudyTests.PathOf("finite-battery");

    [Fact]
    public void The_table_shows_a_threshold_for_each_charge()
    {
        var states = Aoimc("decisions --format csv", Battery).Rows;

        double[] thresholds = [double.PositiveInfinity, 20, 16, 14, 12, 6];
        Assert.Equal(["s.age", "s.battery", "s.send", "share"], states[0].Keys);
        Assert.All(states, state =>
            Assert.Equal(
                state.Number("s.age") >= thresholds[(int)state.Number("s.battery")] ? "1" : "0",
                state["s.send"]
            )
        );
        Assert.Equal(1, states.Sum(state => state.Number("share")), 2e-6);
    }

    [Fact]
    public void Ties_go_to_fewer_senders_and_then_to_earlier_nodes()
    {
        Write(
            "s.toml",
            $"minimize = 'min(s1.age, 2) + min(s2.age, 2)'\nchannel_capacity = 3\nmax_senders = 1"
                + $"{Sensor}count = 3\np = 0.5"
        );
        Write("free.toml", $"minimize = 's1.age'\nchannel_capacity = 2{Sensor}count = 2\np = 0.5");

        Assert.All(Aoimc("decisions @s.toml --format csv").Rows, state => Assert.Equal("1", state["s1.send"]));
        Assert.All(Aoimc("decisions @free.toml --format csv").Rows, state => Assert.Equal("0", state["s2.send"]));
    }

    [Fact]
    public void Another_policy_shows_its_chances()
    {
        var states = Aoimc(
            "decisions --policy pra --where s1.age>=6 --format csv",
            StudyTests.PathOf("threshold-aloha")
        ).Rows;

        Assert.NotEmpty(states);
        Assert.All(states, state => Assert.Equal("0.5", state["s1.send"]));
        Assert.All(states, state => Assert.Equal(state.Number("s3.age") >= 6 ? 0.5 : 0, state.Number("s3.send")));
    }

    [Fact]
    public void The_picture_names_its_axes_and_each_decision()
    {
        Outcome outcome = Aoimc("decisions --plot @d.svg --x battery", Battery).Succeeded();

        string picture = File.ReadAllText(In("d.svg"));
        Assert.Equal("", outcome.Output);
        Assert.All(["s: age", "s: battery", "nobody sends", "s sends"], text =>
            Assert.Contains(text, picture, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("--set s.p=0.5,0.6", "one point", "2 s.p")]
    [InlineData("--plot @d.png --x queue", "s.age, s.battery")]
    [InlineData("--where age=0", "no state")]
    [InlineData("--x age", "--plot")]
    [InlineData("--set s.delta=0", "none is optimal")]
    public void What_cannot_be_shown_is_refused(string options, params string[] words)
    {
        Aoimc("decisions " + options, Battery).Refused(words);
        Assert.Empty(Files);
    }

    [Fact]
    public void The_exact_overlay_has_what_solve_gives_for_each_node_and_parameter()
    {
        Write(
            "s.toml",
            $"policy = ['own', 'optimal']\nslots = 100\n[parameters]\nk = [1, 2, 3]\n"
                + $"[policies.own]\nscore = 'age'\n[metrics]\ns.cost = 'k * age'{Sensor}count = 2\np = 'i/2'"
        );
        Aoimc("run @s.toml --out @r.parquet").Succeeded();

        var chart = new Figure
        {
            X = "k",
            Y = "cost",
            Overlays = Overlays.Exact,
        }.ChartOf([ResultSource.Of(ResultFile.Load(In("r.parquet")))]);

        var solved = Aoimc("solve @s.toml --metric cost --format csv").Rows.Select(row => row.Number("mean"));
        Assert.Equal(4, chart.Guides.Length);
        Assert.Equal(solved.Order(), chart.Guides.SelectMany(guide => guide.Marks, (_, mark) => mark.Y).Order());
    }
}
