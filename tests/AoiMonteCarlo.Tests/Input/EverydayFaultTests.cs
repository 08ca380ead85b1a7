using AoiMonteCarlo.Experiments;
using static AoiMonteCarlo.Tests.Support.Experiments;
using static AoiMonteCarlo.Tests.Support.Scenarios;

namespace AoiMonteCarlo.Tests.Input;

/// <summary>What a sensible first draft has in it.</summary>
public class EverydayFaultTests : Workspace
{
    private const string Brief = "policy = 'max-age'\nslots = 100\nwarmup = 0\n";

    [Theory]
    [InlineData("", "count = 3\np = '0.2 + 0.8*i/n'")]
    [InlineData("", "p = 1.0000000000000002")]
    [InlineData("", "q = '0.3 - 0.1 - 0.2'")]
    [InlineData("", "p = '0.2 + 0.8*min(age + 2, 3)/3'\nready = 'sqrt(1 - p) == 0'")]
    [InlineData("metrics.s.x = 'coin(0.2 + 0.8*3/3) + coin(0.3 - 0.1 - 0.2*min(age, 1))'", "")]
    public void A_chance_that_is_off_by_a_rounding_step_is_in_its_range(string tables, string keys)
    {
        Experiment experiment = Toml($"{Brief}{tables}{Sensor}{keys}");
        Assert.All(experiment.Run().Concat(experiment.Solve()), row => Assert.NotEqual(Status.Invalid, row.Status));
        Assert.NotEmpty(Point("p1-alone 0.3 p1-together 0.1+0.2 policy pra slots 10 warmup 0").Run());
    }

    [Fact]
    public void A_message_never_rounds_away_its_cause()
    {
        Assert.Contains("is 1.000000000002", Refusal($"{Brief}{Sensor}p = 'i + 2e-12'"));
        Toml($"{Brief}{Sensor}p = 'age + 2e-11'").Run().Of("aoi").Is(Status.Invalid, "got 1.00000000002");
    }

    [Theory]
    [InlineData("a | b and c", "a | (b and c)")]
    [InlineData("not a & b", "(not a) & b")]
    [InlineData("a and b | c", "(a and b) | c")]
    [InlineData("if(not a > 1 | b, a & not b | c, 0)", "if((not a > 1) | b, (a & not b) | c, 0)")]
    [InlineData("a | (b and c)", null)]
    [InlineData("(not a) & b", null)]
    [InlineData("a & b or c and not b", null)]
    [InlineData("~a & b | c", null)]
    public void Logic_that_Python_reads_otherwise_keeps_its_meaning_and_is_shown_with_brackets(
        string typed,
        string shown
    )
    {
        Outcome Run(string formula)
        {
            Write(
                "s.toml",
                $"{Brief}parameters = {{ a = '0:1', b = '0:1', c = '0:1' }}\nmetrics.x = '{formula}'{Sensor}"
            );
            return Aoimc("run @s.toml --format csv").Succeeded();
        }

        Outcome run = Run(typed);
        Assert.Equal(shown, run.Errors.Split("is read as ").ElementAtOrDefault(1)?.Split(", and Python")[0]);
        Assert.Equal(Run(shown ?? typed).Output, run.Output);
    }

    [Theory]
    [InlineData(@"""age >= \theta""", "no backslash", @"""age >= theta""")]
    [InlineData(@"'age \geq \theta'", "no backslash", "'age >= theta'")]
    [InlineData(@"""\lambda""", "a backslash begins an escape", null)]
    [InlineData(@"""\frac{age}{2} > \beta""", "no backslash", null)]
    [InlineData("'a\u200Bge'", "U+200B", "'age'")]
    [InlineData("'age \u2010 1'", "U+2010", "'age - 1'")]
    [InlineData("'age \U0001D703'", "U+1D703", null)]
    [InlineData(@"'\sqrt[3]{8}'", "x^(1/k)", null)]
    [InlineData("'np.random.randint(0, 2)'", "leaves out the upper one", null)]
    [InlineData("'np.random.choice(3)'", "takes weights", null)]
    [InlineData("'np.round(age/2)'", "even number", null)]
    [InlineData("'2x + 1'", "needs its *", null)]
    [InlineData("\"if(buffer == 'none', 1, 2)\"", "--append", null)]
    [InlineData("'buffer == none'", "--append", null)]
    public void An_unseen_cause_is_named_and_only_a_line_that_works_is_proposed(
        string typed,
        string cause,
        string proposed
    )
    {
        string message = Refusal($"{Brief}parameters.theta = 2\n[metrics]\ns.m = {typed}{Sensor}lambda = 0.5");
        Assert.Contains(cause, message);
        Assert.Equal(proposed, message.Split("Write: s.m = ").ElementAtOrDefault(1));
    }

    [Theory]
    [InlineData("policy = 'max\u2010age'", "max<U+2010>age")]
    [InlineData("slots = '1\u200B0'", "1<U+200B>0")]
    public void An_unseen_sign_in_any_other_value_is_named_too(string line, string shown) =>
        Assert.Contains(shown, Refusal(line));

    [Theory]
    [InlineData("", "count = 3\np = [0.2, 0.5, 0.9]", "write p = \"s_p\", and under [arrays] s_p = [0.2, 0.5, 0.9]")]
    [InlineData("parameters = { N = 3, w = [4, 4, 1] }", "count = 'N'\nweight = 'w'", "under [arrays] w = [4, 4, 1]")]
    [InlineData("", "count = 4\np = [0.2, 0.5, 0.9]", null)]
    public void A_list_with_a_value_for_each_node_stays_a_sweep_with_a_note(string tables, string keys, string note)
    {
        Write("s.toml", $"{Brief}{tables}{Sensor}{keys}");
        Outcome run = Aoimc("run @s.toml --format csv");
        Assert.True(run.Rows.DistinctBy(row => row["point"]).Count() > 1);
        Assert.True(note is null ? !run.Errors.Contains("[arrays]") : run.Errors.Contains(note), run.Errors);
    }

    [Theory]
    [InlineData(
        "[parameters]\nk = 0xFFFFFFFFFFFFFFFF\n[metrics]\nx = 'k'",
        "line 5, column 5: 0xFFFFFFFFFFFFFFFF is too large for TOML, and is read as -1"
    )]
    [InlineData("[metrics]\nx = 1\n[metrics]\ny = 2", "line 6, column 1: this is read, but is not TOML")]
    [InlineData("metrics = { x = 1 }\n[metrics]\ny = 2", "is not TOML")]
    [InlineData("parameters.B = 2\nstate.s.b = { start = 0 }\nmetrics.s.x = 'B'", "both b and B")]
    [InlineData("[parameters]\nα = 1\nβ = 2\n[metrics]\nx = 'α + β'", null)]
    public void What_earlier_releases_took_still_runs_with_a_warning(string tables, string warning)
    {
        Write("s.toml", $"{Brief}{tables}{Sensor}");
        string errors = Aoimc("run @s.toml").Succeeded().Errors;
        Assert.True(warning is null ? !errors.Contains("TOML") : errors.Contains(warning), errors);
    }

    [Theory]
    [InlineData("arrays.p = [0.5]\nmetrics.s.x = 'p[i]'", "does not set the nodes' key p")]
    [InlineData("arrays.w = [0.5]", "the array w has no effect")]
    [InlineData("arrays.w = [0.5]\nmetrics.s.x = 'w[n]'", "own number is i")]
    [InlineData("parameters.T = 10\nmetrics.x = 'mod(t, T)'", "t is not defined, and is read as your T")]
    [InlineData("parameters.'Γ' = 10\nmetrics.x = 'γ'", "is read as your Γ")]
    [InlineData("metrics.s.x = 'P*send'", "P is not defined")]
    [InlineData("metrics.x = 'choice(3)'", "randint(1, n)")]
    [InlineData("metrics.s.x = 'min(age,1,000)'", "line 4, column 24: 1,000 is read as two numbers")]
    [InlineData("metrics.s.x = 'max(age - 2, 0,5)'", "0,5 is read as two numbers")]
    [InlineData("arrays.w = [1,5, 2,5]\nmetrics.x = 'w[1]'", "1,5 is read as two numbers")]
    [InlineData("arrays.w = [[1,5], [2,5]]\nmetrics.x = 'pick(2, 4,4,1) + max(w[1,2], uniform(0,1))' # (1,5, 2)", null)]
    [InlineData("metrics.x = 'Exp(1)'", "exponential(mean)")]
    [InlineData(
        "arrays.P = [[1, 0], [0, 1]]\nparameters = { K = 1, k = 2, Gain = 3 }\nmetrics.s.x = 'P[K, k]*gain*p'",
        null
    )]
    public void A_name_that_is_read_as_another_draws_a_warning(string tables, string warning)
    {
        Write("s.toml", $"{Brief}{tables}{Sensor}");
        string errors = Aoimc("run @s.toml --dry-run").Succeeded().Errors;
        Assert.True(warning is null ? !errors.Contains("warning") : errors.Contains(warning), errors);
    }

    [Theory]
    [InlineData(
        "p = 'min(exprnd(db2pow(3)) + randn^2, 1)'",
        "Write: p = 'min(exponential(10^((3)/10)) + normal(0, 1)^2, 1)'"
    )]
    [InlineData("p = 'T(:, 2)'", "Write: p = 'T[i, 2]'")]
    [InlineData("p = 'T(i, 2)'", "Write: p = 'T[i, 2]'")]
    [InlineData("p = 'abs(1i*normal(0, 1))'", "no complex numbers")]
    [InlineData("p = 'N(0, 1)'", "normal(mean, sd)")]
    [InlineData("p = 'Q(1)'", "qfunc")]
    [InlineData("p = 'mean(age)'", "sum_over")]
    [InlineData("p = 'randsample(2, 1, true, T(i, :))'", "choice(P[state, :])")]
    [InlineData("p = '(1 - age)^+'", "max(x, 0)")]
    [InlineData("p = '|age|'", "abs(x)")]
    [InlineData("p = 'hypot(1, i)/9'", "Write: p = 'sqrt((1)^2 + (i)^2)/9'")]
    [InlineData("p = 'mean_over(s, age)'", "divide by n")]
    [InlineData("p = 'np.random.exponential(scale=2)'", "by their order")]
    [InlineData("p = 'normal(0, sd = 1)'", "by their order")]
    [InlineData("q = 'if(p = 1, 1, 0.5)'", "a comparison is written ==")]
    [InlineData("p = 'int(age/2)'", "floor(x)")]
    [InlineData("p = 'age > 1 xor age > 3'", "(a) != (b)")]
    [InlineData("p = 'age in [1, 2]'", "each value")]
    [InlineData("p = 'if age > 2 then 1 else 0'", "if(condition, a, b)")]
    [InlineData("p = 'sum_over(s, T[i, j])'", "the outer node")]
    [InlineData("p = 'links.csv'", "under [arrays]")]
    public void A_habit_of_a_paper_gets_what_it_is_written_as(string key, string advice) =>
        Assert.Contains(advice, Refusal($"{Brief}arrays.T = [[1, 0.5], [2, 0.25]]{Sensor}count = 2\n{key}"));

    [Fact]
    public void A_sweep_of_the_channels_is_one_curve()
    {
        Write(
            "s.toml",
            $"slots = 2000\nchannel_capacity = 'M'\nparameters.M = '1:3'\npolicies.own.score = 'age'{Sensor}count = 4"
        );
        Aoimc("run @s.toml --plot @a.svg").Succeeded();
        Assert.DoesNotContain("senders =", File.ReadAllText(In("a.svg")));
    }

    [Theory]
    [InlineData("weighted_aoi", "3*s.age")]
    [InlineData("weighted_aoi + price*s.send", "3*s.age + price*s.send")]
    [InlineData("(s.aoi - s.update_rate)/2 + sum_over(s, cost)*price", "(s.age - s.delivered)/2 + s.send*price")]
    public void The_objective_may_name_a_metric_that_is_a_time_average(string typed, string meant)
    {
        Experiment experiment = Toml(
            $"policy = 'optimal'\nparameters.price = 20\nmetrics.s.cost = 'send'{Sensor}p = 0.7\nweight = 3"
        );
        double exact = experiment.With("minimize", meant).Solve().Of("objective").Mean.Value;
        experiment.With("minimize", typed).Solve().Of("objective").IsExactly(exact);
    }

    [Fact]
    public void The_default_objective_typed_out_is_the_default()
    {
        Experiment network = Toml(
            $"policy = 'optimal'{Sensor}count = 2\np = 0.6\nweight = 'i'{Sensor.Replace("'s'", "'t'")}"
        );
        double least = network.Solve().Of("weighted_aoi").Mean.Value;
        network.With("minimize", "weighted_aoi").Solve().Of("objective").IsExactly(least, share: 2e-6);
    }

    [Theory]
    [InlineData("weighted_aoi^2")]
    [InlineData("s.aoi * weighted_aoi")]
    [InlineData("1/s.update_rate")]
    [InlineData("max(s.aoi, 3)")]
    [InlineData("s.send * s.aoi")]
    public void A_function_of_a_mean_is_not_taken_for_the_mean_of_the_function(string objective) =>
        Assert.Contains("only be added and scaled", Refusal($"policy = 'optimal'\nminimize = '{objective}'{Sensor}"));

    [Fact]
    public void A_parameters_whole_range_needs_no_step() =>
        Assert.Equal(
            12,
            new Grid(Toml($"{Brief}parameters.t_good = '1:12'\nmetrics.x = 't_good'{Sensor}").Scenario, Mode.Run).Count
        );

    [Fact]
    public void A_large_grid_meets_its_far_end_first()
    {
        const string axes = "[parameters]\na = '1:3000'\nb = '1:3000'";
        Assert.Contains("a = 3000, b = 3000", Refusal($"{Brief}{axes}{Sensor}p = '(a + b)/3001'"));
        Assert.Contains(
            "a = 3000, b = 3000",
            Refusal($"{Brief}{axes.Replace("1:3", "3:3:3")}{Sensor}p = [1, 'a*b/8999999']")
        );
    }

    [Fact]
    public void Too_many_tables_or_points_are_refused_with_a_number()
    {
        Assert.Contains(
            "limit of 1024 nodes",
            Refusal(string.Concat(Enumerable.Range(0, 2000).Select(i => Sensor.Replace("'s'", $"'s{i}x'"))))
        );
        string[] names = [.. Enumerable.Range(0, 60).Select(i => $"a{i}")];
        string ranges = string.Concat(names.Select(name => $"parameters.{name} = '1:1e6'\n"));
        Assert.Contains(
            "about 1E+360 points",
            Refusal($"{Brief}{ranges}metrics.x = '{string.Join('+', names)}'{Sensor}")
        );
    }

    private static string Refusal(string scenario) =>
        Assert.Throws<ExperimentException>(() => new Grid(Toml(scenario).Scenario, Mode.Run)).Message;
}
