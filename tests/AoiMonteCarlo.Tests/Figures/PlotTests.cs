using System.Xml.Linq;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Plots.Charts;
using AoiMonteCarlo.Plots.Painting;
using ScottPlot.Plottables;
using static AoiMonteCarlo.Tests.Support.Experiments;

namespace AoiMonteCarlo.Tests.Figures;

public class PlotTests : Workspace
{
    private const string Quick = "slots 2000 replicas 16 warmup 2000 v 5 ";

    [Fact]
    public void With_no_options_the_longest_axis_is_x_and_the_rest_make_curves()
    {
        Chart chart = Build(new(), Point(Quick + "policy pra,dpp-aoi delta 0.2:0.2:1 lambda 0.1,0.7").Run());
        Assert.Equal(("Energy arrival rate δ (units/slot)", "Average AoI (slots)"), (chart.XLabel, chart.YLabel));
        Assert.Equal(
            ["PRA, λ = 0.1", "PRA, λ = 0.7", "DPP-AoI, λ = 0.1", "DPP-AoI, λ = 0.7"],
            chart.Curves.Select(curve => curve.Label)
        );
    }

    [Fact]
    public void A_curve_holds_its_rows_values_and_intervals()
    {
        static Mark MarkOf(ResultRow row) =>
            new((double)row["lambda"], row.Mean.Value, row.CiLow.Value, row.CiHigh.Value, row.Status);

        ResultTable rows = Point(Quick + "policy pra lambda 0.5,0.1,0.3").Run();
        var expected = rows.AllOf("queue").Select(MarkOf).OrderBy(mark => mark.X);
        Assert.Equal(expected, OnlyBranch(Build(new() { Y = "queue" }, rows)).Marks);
    }

    [Fact]
    public void Two_long_axes_make_a_heat_map()
    {
        ResultTable rows = Point(Quick + "policy pra lambda 0.05:0.05:0.5 delta 0.1:0.1:1").Run();
        Assert.Equal(100, Build(new(), rows).Cells.Length);
    }

    [Theory]
    [InlineData("--x lambda --by policy", "differ in delta", "--where delta=0.3")]
    [InlineData("--x lambda --heat delta", "differ in policy")]
    [InlineData("--y aio", "Did you mean aoi?")]
    [InlineData("--x lamda", "Did you mean lambda?")]
    [InlineData("--where lambda=0.9", "no row")]
    [InlineData("--y drop_probability --log-y", "above 0")]
    [InlineData("--font NoSuchFont", "NoSuchFont")]
    [InlineData("--overlay all", "theory, bounds, exact")]
    public void A_figure_that_would_mislead_is_refused(string options, params string[] words)
    {
        Aoimc("run --lambda 0.1,0.2,0.3 --delta 0.3,0.6 --slots 100 --warmup 0 --out @a.parquet").Succeeded();
        Aoimc("plot @a.parquet " + options).Refused(words);
        Assert.Equal(["a.parquet"], Files);
    }

    [Fact]
    public void Files_with_other_settings_are_not_joined_even_where_their_x_values_differ()
    {
        ResultTable first = Point(Quick + "lambda 0.1,0.3").Run();
        ResultTable second = Point(Quick + "lambda 0.2 delta 0.9").Run();
        Figure figure = new() { X = "lambda", By = ["policy"] };
        var problem = Assert.Throws<ExperimentException>(() => Build(figure, first, second));
        Assert.Contains("differ in delta", problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Overlays_carry_theory_bounds_and_exact_values()
    {
        Experiment curve = Point(Quick + "policy pra lambda 0.3,0.7");
        Chart overlaid = Build(new() { Overlays = Overlays.Theory | Overlays.Bounds | Overlays.Exact }, curve.Run());
        var guides = overlaid.Guides.ToDictionary(guide => guide.Label, guide => guide.Marks[0].Y);
        Assert.Equal(2.339176, Math.Round(guides["exact"], 6));
        Assert.Equal(2.312984, Math.Round(guides["approximate theory"], 6));
        Assert.Equal(1.482251, Math.Round(guides["lower bound"], 6));

        Chart withSolved = Build(new(), curve.Run(), curve.With("delta", 0.6, 0.9).Solve());
        Assert.Equal(guides["exact"], withSolved.Guides.Single().Marks[0].Y, 1e-9);
    }

    [Fact]
    public void Rows_that_are_not_ok_are_never_joined_to_those_that_are()
    {
        static Mark MarkAt(Status status, int x) =>
            new(x, status == Status.Unstable ? double.NaN : 1, 0.9, 1.1, status);

        Status[] statuses = [Status.Ok, Status.Ok, Status.Metastable, Status.Ok, Status.Ok, Status.Unstable, Status.Ok];
        Mark[] marks = [.. statuses.Select(MarkAt)];
        Chart chart = new(new Figure().Choices, "x", "y") { Curves = [new("curve", [new(marks)])] };
        using ScottPlot.Plot plot = new();
        var legend = new CurvePainter(chart, plot).Paint();

        var drawn = plot.GetPlottables<Scatter>().ToList();
        var lines = drawn.Where(scatter => scatter.LineWidth > 0);
        Scatter hollow = drawn.Single(scatter => scatter.MarkerShape == ScottPlot.MarkerShape.OpenCircle);
        Assert.Equal(
            [
                [0, 1],
                [3, 4],
            ],
            lines.Select(Xs)
        );
        Assert.Equal(2, Xs(hollow).Single());
        Assert.Equal("hollow: metastable", legend[^1].LabelText);
    }

    [Fact]
    public void Each_format_is_written_and_a_title_stays_text()
    {
        Aoimc("run --lambda 0.1:0.2:0.7 --v 5 --slots 1000 --out @a.parquet --plot @a.png").Succeeded();
        Aoimc("plot @a.parquet --bars --log-y --out @a.pdf").Succeeded();
        Aoimc("plot @a.parquet --out @a.svg --title <b>&=1+1").Succeeded();
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(In("a.png"))[1..4]);
        Assert.Matches(@"(?s)^%PDF.*/MediaBox \[0 0 252 .*/FontFile", File.ReadAllText(In("a.pdf")));
        Assert.DoesNotContain("/Subtype /Image", File.ReadAllText(In("a.pdf")), StringComparison.Ordinal);

        var elements = XDocument.Load(In("a.svg")).Descendants().Where(element => element.Name.LocalName == "text");
        HashSet<string> texts = [.. elements.Select(element => element.Value.Trim())];
        HashSet<string> expected = ["<b>&=1+1", "Data arrival rate λ (packets/slot)", "DPP-PAoI", "0.3"];
        Assert.Subset(texts, expected);
    }

    [Fact]
    public void An_unfinished_run_is_drawn_as_partial()
    {
        File.Copy(Repository.Data("format-1/unfinished.parquet.partial"), In("a.parquet.partial"));
        Outcome plotted = Aoimc("plot @a.parquet --out @a.svg").Succeeded();
        Assert.Contains("is partial", plotted.Errors, StringComparison.Ordinal);
        Assert.Contains("(partial results)", File.ReadAllText(In("a.svg")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("battery-capacity", "battery_capacity")]
    [InlineData("queue-capacity", "queue_capacity")]
    public void An_unlimited_store_is_a_labelled_limit_that_no_line_reaches(string option, string column)
    {
        Chart chart = Build(new() { X = column }, Point(Quick + $"policy pra {option} 1,2,5,inf").Run());
        using ScottPlot.Plot plot = new();
        CurvePainter painter = new(chart, plot);
        painter.Paint();

        ScottPlot.Tick limit = painter.X.Ticks(9).MaxBy(tick => tick.Position);
        Assert.Equal("∞", limit.Label);
        Assert.Equal([1, 2, 5, limit.Position], Drawn(plot, lines: false));
        Assert.Equal([1, 2, 5], Drawn(plot, lines: true));
    }

    [Fact]
    public void Mains_power_is_a_limit_too_and_a_heat_map_has_cells_for_limits()
    {
        Experiment network = Point(Quick + "policy dpp-aoi")
            .WithNode(Node("s", NodeKind.Sensor, "delta 0.2,0.4,mains battery-capacity 1,4,inf"));
        Chart chart = Build(new() { X = "s.delta", Heat = "s.battery_capacity" }, network.Run());
        HeatPainter painter = new(chart);
        Assert.Equal(9, chart.Cells.Length);
        Assert.Equal(["mains", "0.2", "0.4"], painter.X.Ticks(9).Select(tick => tick.Label));
        Assert.Equal(["∞", "1", "4"], painter.Y.Ticks(7).Select(tick => tick.Label));
    }

    [Fact]
    public void Rows_of_a_heat_map_that_grow_by_factors_are_equally_high()
    {
        ResultTable rows = Point("policy dpp-aoi slots 100 warmup 0 lambda 0.1,0.2 v 1,10,100,1000").Run();
        HeatPainter painter = new(Build(new() { X = "lambda", Heat = "v" }, rows));
        Assert.Equal([0, 1, 2, 3], painter.Y.Ticks(7).Select(tick => Math.Round(tick.Position, 9)));
    }

    [Fact]
    public void A_policy_that_ignores_x_is_a_line_with_no_marker()
    {
        Chart chart = Build(new() { X = "v", Bars = true }, Point(Quick + "policy pra,dpp-aoi v 1,2").Run());
        using ScottPlot.Plot plot = new();
        new CurvePainter(chart, plot).Paint();
        Assert.Equal([1, 2], Drawn(plot, lines: false));
        Assert.Equal([1, 2], plot.GetPlottables<ErrorBar>().SelectMany(bars => bars.Xs));
    }

    [Fact]
    public void With_two_columns_the_colour_follows_the_first_and_the_dash_the_second()
    {
        ResultTable rows = Point(Quick + "channel strong,weak lambda 0.1,0.2").Run();
        Chart chart = Build(new() { By = ["policy", "channel"] }, rows);
        Assert.Equal(
            [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (2, 1)],
            chart.Curves.Select(curve => (curve.Style.Colour, curve.Style.Dash))
        );
        Assert.Equal(6, chart.Curves.DistinctBy(curve => (curve.Style.Dash, curve.Style.Marker)).Count());
    }

    [Fact]
    public void A_choice_that_was_never_made_is_sound_and_a_tail_that_was_never_seen_is_not()
    {
        ResultTable rows = Point(Quick + "policy dpp-aoi channel weak lambda 0.1,0.2 age-thresholds 500").Run();
        Status Drawn(string metric) => OnlyBranch(Build(new() { Y = metric }, rows)).Marks[0].Status;
        Assert.Equal(Status.NoEvents, rows.Of("share_both").Status);
        Assert.Equal((Status.Ok, Status.NoEvents), (Drawn("share_both"), Drawn("aoi_violation")));
    }

    [Fact]
    public void The_where_that_a_refusal_proposes_works()
    {
        const string grid = "--policy pra --lambda 0.1,0.2 --delta 0.123456789012345,0.5 --slots 100 --warmup 0";
        const string plot = "plot @a.parquet --x lambda --by policy";
        Aoimc($"run {grid} --out @a.parquet").Succeeded();
        string refusal = Aoimc(plot).Errors;
        string proposal = refusal.Split("choose one with ")[1].TrimEnd('.', '\n');
        Aoimc($"{plot} {proposal}").Succeeded();
    }

    /// <summary>The x of each point that is on a line, or of each that is a marker.</summary>
    private static IEnumerable<double> Drawn(ScottPlot.Plot plot, bool lines) =>
        plot.GetPlottables<Scatter>().Where(scatter => (scatter.LineWidth > 0) == lines).SelectMany(Xs);

    private static double[] Xs(Scatter scatter) => [.. scatter.Data.GetScatterPoints().Select(point => point.X)];

    private static Branch OnlyBranch(Chart chart) => chart.Curves.Single().Branches.Single();

    private static Chart Build(Figure figure, params ResultTable[] tables) =>
        figure.ChartOf([.. tables.Select(SourceOf)]);

    private static ResultSource SourceOf(ResultTable table) =>
        new(table.Manifest, table.Columns, ResultSource.ByPoint(table));
}
