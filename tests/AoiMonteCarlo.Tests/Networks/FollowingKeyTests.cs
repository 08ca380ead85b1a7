using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Networks;

/// <summary>Probabilities that follow the state, and <c>ready</c>.</summary>
public class FollowingKeyTests : Workspace
{
    private const string Sensor = "[[node]]\nname = 's'\nkind = 'sensor'\n";
    private const string Link = "state.s.good = { start = 1, next = 'if(good, not coin(0.1), coin(0.2))' }\n";
    private const string Brief = "slots = 3000\nwarmup = 0\nestimator = 'plain'\n";

    [Theory]
    [InlineData("policy = 'max-age'")]
    [InlineData("policy = 'dpp-aoi'\nchannel_capacity = 2")]
    [InlineData("policies.own.score = 'success * age * lambda * delta'")]
    public void A_key_that_happens_to_stay_fixed_gives_the_fixed_keys_numbers(string policy)
    {
        IEnumerable<double?> Means(string more, string ready) =>
            Toml(
                    $"{policy}\n{Brief}{Sensor}count = 3\n"
                        + $"p = '0.7{more}'\nlambda = '0.4{more}'\ndelta = '0.3{more}'\n{ready}"
                )
                .Run()
                .Select(row => row.Mean);

        Assert.Equal(Means("", ""), Means(" + 0*age", "ready = 'age > 0'"));
    }

    [Fact]
    public void Controls_stay_unbiased_and_narrow_the_interval()
    {
        // Each is a chain that moves only up or down by one, so its weights are products of ratios.
        const string queue =
            "[[node]]\nname = 'd'\nkind = 'data'\nqueue_capacity = 2\nlambda = '0.6/(1 + queue)'\np = 'queue/3'";
        double[] weights = [1, 0.6 / (0.7 / 3), 0.6 / (0.7 / 3) * (0.3 * 2 / 3) / (0.8 * 2 / 3)];
        double exact = (weights[1] + 2 * weights[2]) / weights.Sum();
        Experiment experiment = Toml($"policy = 'pra'\nslots = 2000\nreplicas = 4096\n{queue}");
        ResultRow controlled = experiment.Run().Of("queue");

        Assert.Equal("control", controlled["method"]);
        controlled.Meets(exact);
        Assert.InRange(
            controlled.StdError.Value / experiment.With("estimator", "plain").Run().Of("queue").StdError.Value,
            0,
            0.5
        );
    }

    [Fact]
    public void A_link_of_two_qualities_meets_its_chain()
    {
        // The mean slots to a delivery, from a good slot and from a bad one, solve two linear equations.
        const double good = (1 - 0.7 * 0.8 + 0.1 * 0.1) / ((1 - 0.1 * 0.9) * (1 - 0.7 * 0.8) - 0.1 * 0.1 * 0.7 * 0.2);
        const double bad = (1 + 0.7 * 0.2 * good) / (1 - 0.7 * 0.8);
        ResultTable rows = Toml($"policy = 'whittle'\nslots = 2e5\n{Link}{Sensor}p = 'if(good, 0.9, 0.3)'").Run();

        Assert.Equal((Status.Ok, "control"), (rows.Of("aoi").Status, rows.Of("aoi")["method"]));
        rows.Of("aoi").Meets((2 * good + bad) / 3);
        Assert.All(rows, row => Assert.Equal((null, null), (row.Theory, row.LowerBound)));
    }

    [Fact]
    public void Ready_holds_a_node_back_under_a_policy_that_knows_nothing_of_it()
    {
        ResultTable rows = Toml($"policy = 'round-robin'\nslots = 1e5\n{Sensor}p = 0.5\nready = 'age >= 4'").Run();

        // A cycle is three slots of waiting and a geometric number of tries.
        rows.Of("peak_aoi").Meets(5);
        Assert.All(rows, row => Assert.Null(row.Theory));
    }

    [Fact]
    public void A_policy_in_CSharp_reads_the_slot()
    {
        string scenario =
            $"{Brief}{Link}{Sensor}count = 3\np = 'if(good, 0.75, 0.25)'\n"
            + "lambda = 0.2\nbuffer = 'fcfs'\nready = 'age > 1'\n";
        Policy own = Policy.FromNetworkRule("own", _ => Choose);
        Experiment typed = Toml("policies.typed.send = 'p > 0.5 and (wait > 1 or queue > 1)'\n" + scenario);

        Assert.Equal(typed.Run().Select(row => row.Mean), Toml(scenario).WithPolicy(own).Run().Select(row => row.Mean));

        static void Choose(NetworkState slot, Span<bool> send)
        {
            for (int node = 0; node < send.Length; node++)
            {
                Assert.Equal(slot.Queue(node) > 0 && slot.Age(node) > 1, slot.CanSend(node));
                send[node] = slot.SuccessAlone(node) > 0.5 && (slot.Wait(node) > 1 || slot.Queue(node) > 1);
            }
        }
    }

    [Theory]
    [InlineData("p")]
    [InlineData("delta")]
    [InlineData("lambda")]
    public void Its_setup_refuses_a_value_that_follows_the_state(string key)
    {
        Policy own = Policy.FromNetworkRule("own", setup =>
        {
            double sum = setup.Success(0, 0) + setup.Nodes[0].Rate + (setup.Nodes[0].UpdateRate ?? 0);
            return (_, send) => send[0] = sum > 0;
        });

        var refusal = Assert.Throws<ExperimentException>(() =>
            Toml($"{Brief}{Sensor}{key} = '1/age'").WithPolicy(own).Run()
        );
        Assert.Contains($"the {key} of 's', which follows the state", refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("p = 'age/3 - 0.5'", "probability from 0 to 1|age = 1")]
    [InlineData("lambda = '0.3*age'\np = 0.1", "lambda|got 1.2")]
    [InlineData("ready = 'sqrt(3 - age) < 0'", "NaN|age = 4")]
    public void A_key_that_goes_wrong_leaves_every_row_invalid(string keys, string words)
    {
        ResultTable rows = Toml($"policy = 'max-age'\n{Brief}{Sensor}{keys}").Run();

        Assert.All(rows, row => Assert.Equal((Status.Invalid, null), (row.Status, row.Mean)));
        Assert.All(words.Split('|'), word => Assert.Contains(word, rows[0].Warning, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("p = '0.5*delivered'", "delivered is known only at the end of the slot, and this key")]
    [InlineData("ready = 'can_send'", "cycle")]
    [InlineData("p = 'delta/age'\ndelta = 'p'", "cycle")]
    [InlineData("p = '1/age'\nweight = 'p'", "needed before the run")]
    [InlineData("weight = 'age'", "needed before the run")]
    [InlineData("delta = 'main'", "Did you mean mains?")]
    [InlineData("ready = 0.5", "coin(0.5)")]
    [InlineData("ready = 'charged'", "no name 'charged'")]
    [InlineData("p = '1/age'", "Give every node a share")]
    public void A_mistake_is_refused(string keys, string words)
    {
        var refusal = Assert.Throws<ExperimentException>(() => Toml($"policy = 'randomized'\n{Sensor}{keys}").Run());
        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Fixed_and_following_values_share_an_axis_and_keep_their_points()
    {
        const string settings =
            $"policy = 'max-age,pra'\nagainst = 'pra'\nchannel = 'collision,rayleigh'\n{Brief}{Link}{Sensor}";
        List<ResultRow> rows = Toml(settings + "p = [0.5, 'good', '0.2:0.1:0.3', 'good/2']").Run().AllOf("aoi");
        ResultRow Alone(string p) => Toml($"{settings}p = '{p}'").Run().Of("aoi");

        Assert.Equal(
            [0.5, 0.2, 0.3, null, null, null],
            rows.Where(row => row.Policy == "pra").Select(row => (double?)row["s.p"])
        );
        Assert.Distinct(rows.Select(row => row.Point));
        Assert.Equal((Alone("if(1, 1/2, good)").Point, 2), (rows[0].Point, rows[0].Theory));
        Assert.Equal((Alone("GOOD / 2").Point, Alone("good/2").Mean), (rows[4].Point, rows[4].Mean));
        Assert.All(rows.Where(row => row.Policy == "max-age"), row => Assert.Equal(0, row.DiffMean));
    }

    [Theory]
    [InlineData("empty")]
    [InlineData("loaded")]
    public void A_key_need_have_a_value_only_in_the_states_that_can_be_reached(string start)
    {
        ResultRow age = Toml(
                $"policy = 'max-age'\nslots = 1e4\nstart = '{start}'\n{Sensor}p = 'pick(age, 0.5, 0.8, 1)'"
            )
            .Run()
            .Of("aoi");

        Assert.Equal(Status.Ok, age.Status);
        age.Meets((1 + 2 * 0.5 + 3 * 0.1) / (1 + 0.5 + 0.1));
    }

    [Fact]
    public void A_price_of_energy_that_follows_the_state_breaks_ties_as_a_fixed_one_does()
    {
        string sensor = Sensor + "p = 0.5\nbattery_capacity = 3\ndelta = [0.3, '0.3 + 0*age']";

        Assert.Single(Toml($"policy = 'dpp-energy'\n{Brief}{sensor}").Run().AllOf("aoi").DistinctBy(row => row.Mean));
    }

    [Theory]
    [InlineData("=", "0.8")]
    [InlineData("<=", "0.8")]
    [InlineData("!=", "")]
    public void A_condition_on_a_number_tells_a_formulas_rows_apart(string comparison, string kept)
    {
        Aoimc("run --out @s.parquet", Write("s.toml", $"policy = 'pra'\n{Brief}{Sensor}p = [0.8, '1/min(age, 3)']"))
            .Succeeded();

        Assert.All(Aoimc($"show @s.parquet --format csv --where s.p{comparison}0.8").Rows, row =>
            Assert.Equal(kept, row["s.p"])
        );
    }

    [Fact]
    public void A_file_is_added_to_only_under_the_same_formula()
    {
        Write("s.toml", $"policy = 'max-age'\nparameters.k = 1\n{Brief}{Link}{Sensor}p = 'good/k'");
        Aoimc("run @s.toml --out @s.parquet").Succeeded();

        Aoimc("run @s.toml --out @s.parquet --append --set s.p=good*k").Refused("s.p is defined otherwise");
        var rows = Aoimc("run @s.toml --out @s.parquet --append --set k=1,2 --format csv").Rows;
        Assert.Equal(2, rows.DistinctBy(row => row["point"]).Count());
    }

    [Theory]
    [InlineData("1/(1 + age)", Status.NotConverged)]
    [InlineData("1.5/(1 + age)", Status.NotConverged)]
    [InlineData("max(1/(1 + age), 0.02)", Status.Ok)]
    public void An_age_with_an_infinite_mean_is_not_vouched_for(string p, Status status)
    {
        ResultTable rows = Toml($"policy = 'max-age'\nslots = 1e5\nseed = '1:4'\n{Sensor}p = '{p}'").Run();

        Assert.All(rows.AllOf("aoi", "weighted_aoi"), row => Assert.Equal(status, row.Status));
    }

    [Fact]
    public void A_key_that_reads_a_growing_level_is_not_vouched_for()
    {
        ResultTable rows = Toml(
                $"policy = 'max-age'\nslots = 2e4\n{Sensor}delta = 0.9\nready = 'age > 2'\n"
                    + "p = 'if(battery > 1e7, 0.1, 0.9)'"
            )
            .Run();

        Assert.Equal(Status.NotConverged, rows.Of("aoi").Status);
    }
}
