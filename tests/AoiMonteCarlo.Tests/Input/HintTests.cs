using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Scenarios;

namespace AoiMonteCarlo.Tests.Input;

/// <summary>Whatever a message proposes must work, and mean what the user meant.</summary>
public class HintTests : Workspace
{
    private const string Sensor = "[[node]]\nname = 's'\nkind = 'sensor'\n";

    [Theory]
    [InlineData("λ = .5", "λ = 0.5")]
    [InlineData("lambda = 0,5", "lambda = 0.5")]
    [InlineData("lambda = [.1, .2] # load", "lambda = [0.1, 0.2]")]
    [InlineData("lambda = [0.1 0.2 0.3];", "lambda = \"0.1,0.2,0.3\"")]
    [InlineData("lambda = 0.1:0.1:0.9; % the load", "lambda = \"0.1:0.1:0.9\"")]
    [InlineData("lambda = [0.1:0.1:0.9]", "lambda = \"0.1:0.1:0.9\"")]
    [InlineData("lambda = np.linspace(0.1, 0.9, 5)", "lambda = \"np.linspace(0.1, 0.9, 5)\"")]
    [InlineData("lambda = 1/3", "lambda = \"1/3\"")]
    [InlineData("lambda: 0.3", "lambda = 0.3")]
    [InlineData("--lambda 0.3", "lambda = 0.3")]
    [InlineData("slots = 1,000,000", "slots = 1_000_000")]
    [InlineData("precision = 0.1%", "precision = \"0.1%\"")]
    [InlineData("strict = True", "strict = true")]
    [InlineData("policy = [pra, dpp-aoi]", "policy = \"pra,dpp-aoi\"")]
    [InlineData("policy = {'pra', 'dpp-aoi'};", "policy = \"pra,dpp-aoi\"")]
    [InlineData("policy = \"pra\", \"dpp-aoi\"", "policy = \"pra,dpp-aoi\"")]
    [InlineData("policy = \"pra", "policy = \"pra\"")]
    [InlineData("out = my results.parquet", "out = \"my results.parquet\"")]
    [InlineData("out = \"results\\new.parquet\"", "out = 'results\\new.parquet'")]
    [InlineData("raw = \"it's\\table.parquet\"", "raw = \"it's\\\\table.parquet\"")]
    [InlineData("plot = \"C:\\Users\\me\\a.png\"", "plot = 'C:\\Users\\me\\a.png'")]
    [InlineData("δ = mains", "δ = \"mains\"", Sensor)]
    [InlineData("kind = data", "kind = \"data\"", "[[node]]\nname = 'd'\n")]
    public void A_proposed_line_works(string typed, string proposed, string before = "")
    {
        var problem = Assert.Throws<ExperimentException>(() => Read(before + typed + "\n"));
        Assert.EndsWith(": " + proposed, problem.Message, StringComparison.Ordinal);
        Read(before + proposed + "\n");
    }

    [Theory]
    [InlineData("lamda = .5", "Did you mean lambda?")]
    [InlineData("policy = dpp-aio", "Did you mean dpp-aoi?")]
    [InlineData(Sensor + "rate = 0.1:0.1:0.3", "a sensor has no key")]
    [InlineData("Γ = .5", "belongs in a [[node]]")]
    [InlineData("α = .5", "Did you mean alpha-max?")]
    [InlineData("lambda = 4/3", "is 1.3333333333333333, which is not allowed")]
    [InlineData("lambda = high", "'high' is not allowed")]
    [InlineData("lambda = 0.1:0.9:0.1", "did you mean 0.1:0.1:0.9?")]
    public void A_line_that_would_fail_too_is_not_proposed_and_its_other_fault_is_told(string typed, string fault)
    {
        var problem = Assert.Throws<ExperimentException>(() => Read(typed));
        string advice = problem.Message.Split("Besides, ")[1];
        Assert.Contains(fault, advice, StringComparison.Ordinal);
        Assert.DoesNotContain(" = ", advice, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_range_that_is_proposed_works()
    {
        string[] settings = ["lambda", "seed", "snr1-db"];
        int proposals = 0;
        foreach (string range in Ranges())
        {
            foreach (string setting in settings)
            {
                Exception problem = Record.Exception(() => new Experiment().With(setting, range));
                if (problem?.Message.Split("did you mean ") is not [_, string proposal])
                    continue;

                // This throws if the proposal is refused too.
                new Experiment().With(setting, proposal.TrimEnd('?'));
                proposals++;
            }
        }

        Assert.InRange(proposals, 100, 2000);
    }

    [Fact]
    public void A_policys_own_parameter_named_λ_stays_its_own()
    {
        Policy own = Policy.FromTwoNodeRule("own", _ => _ => (true, true), ("λ", 1));
        string path = Write("s.toml", "\"λ\" = 7\nlambda = 0.2\nslots = 10\nwarmup = 0");
        Experiment experiment = ScenarioFile.Load(path, new Experiment().WithPolicy(own));
        ResultRow row = experiment.Run()[0];
        Assert.Equal((7.0, 0.2), ((double)row["λ"], (double)row["lambda"]));
    }

    /// <summary>Every range of two or three of some numbers, sensible or not.</summary>
    private static IEnumerable<string> Ranges()
    {
        string[] numbers = ["0", "0.1", "0.9", "1", "2", "9", "-1", "-0.1", "1e9"];
        var pairs = from first in numbers from second in numbers select $"{first}:{second}";
        var triples = from pair in pairs from third in numbers select $"{pair}:{third}";
        return pairs.Concat(triples);
    }

    private static Scenario Read(string text) => new ScenarioReader(text, "s.toml").ApplyTo(Scenario.Empty);
}
