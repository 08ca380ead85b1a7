using System.Reflection;
using AoiMonteCarlo.Cli;
using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;
using CommandLine;

namespace AoiMonteCarlo.Tests.Layout;

/// <summary>What every built-in policy must keep to, so that a new one cannot clash in silence.</summary>
public class BuiltInPolicyTests
{
    [Fact]
    public void Policies_have_plain_names_of_their_own() =>
        AssertUsable(BuiltInPolicies.All.Select(policy => policy.Name));

    /// <summary>Two policies share a parameter by listing the same declaration, not one of the same name.</summary>
    [Fact]
    public void Parameters_have_names_that_no_other_parameter_setting_or_option_has()
    {
        Setting[] others =
        [
            RunSettings.Policy,
            ModelSettings.Channel,
            .. ModelSettings.NumericAxes,
            .. RunSettings.HowToRun,
        ];
        var settings = BuiltInPolicies.Parameters.Concat(others).Select(setting => setting.Name);
        var options = Tool.Verbs.SelectMany(verb => verb.GetInterfaces().Append(verb)).SelectMany(OptionsOf).Distinct();
        AssertUsable([.. settings, .. options]);
        Assert.DoesNotContain(BuiltInPolicies.Parameters, parameter => ResultColumns.IsFixed(parameter.Column));
    }

    [Theory]
    [InlineData(NodeKind.Data)]
    [InlineData(NodeKind.Sensor)]
    public void Node_keys_have_names_of_their_own(NodeKind kind) =>
        AssertUsable(["name", "kind", .. NodeKeys.For(kind).Select(key => key.Name)]);

    [Fact]
    public void A_chain_that_spends_more_energy_than_arrives_is_no_answer()
    {
        TwoNodeSolution solution = new(
            new Spendthrift(new(Lambda: 0, Delta: 0.2, Channel.Strong)),
            SolverThreads.Alone(CancellationToken.None)
        );

        var problem = Assert.Throws<InvalidOperationException>(() => solution.Value(MetricKind.Aoi));
        Assert.Contains("more energy", problem.Message);
    }

    private static IEnumerable<string> OptionsOf(Type type) =>
        type.GetProperties()
            .Select(property => property.GetCustomAttribute<OptionAttribute>())
            .OfType<OptionAttribute>()
            .Select(option => option.LongName + option.ShortName);

    private static void AssertUsable(IEnumerable<string> names)
    {
        Assert.All(names, name => Assert.True(Names.IsPlain(name) && name == Names.Spelt(name), name));
        Assert.Empty(names.CountBy(name => name).Where(count => count.Value > 1).Select(count => count.Key));
    }

    /// <summary>Sends in every slot, and wrongly takes the battery never to run out.</summary>
    private sealed class Spendthrift(TwoNodeModel model) : SolvableScheduler(model)
    {
        public override double MaxServiceRate => 0;

        public override bool LongQueueCrowdsOutSensor => false;

        public override Tile CreateTile(TileSetup setup) => throw new NotSupportedException();

        public override LongRun Solve(WorkBudget budget) =>
            LongRun.Of(new(Facts, new AlwaysSample(), charged: true), budget);

        private sealed class AlwaysSample : ChainRule
        {
            public override bool LooksAtAge => false;

            public override (double Data, double Sensor) Sends(ChainState state, int age) => (0, 1);
        }
    }
}
