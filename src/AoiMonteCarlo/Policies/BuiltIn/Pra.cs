using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>Probabilistic random access: each node sends with its own probability, whatever the others do.</summary>
internal sealed partial class Pra() : PolicyDefinition("pra"), IForTwoNodes, IForNetworks
{
    private const string BestAoi = "best-aoi";
    private const string BestPeakAoi = "best-peak-aoi";

    // A q2 that was worked out differs between platforms in its last bits, which the point string must not show.
    private const int IdentifyingDigits = 14;

    public static readonly Setting Q1 = Setting
        .Probability("q1", "1", "pra: the data node's send probability")
        .Labelled("q1", "Data send probability q1");

    public static readonly Setting Q2 = Setting
        .Probability("q2", null, "pra: the sensor's send probability; default the paper's optimum")
        .WithWords(BestAoi, BestPeakAoi)
        .DerivedFrom(["lambda", "delta", "p1_alone", "p1_together", "q1", "xi"], PaperQ2)
        .Labelled("q2", "Sensor send probability q2");

    public static readonly Setting Xi = Setting
        .Probability("xi", "0.001", "pra: the stability margin of a q2 that is not given as a number")
        .Labelled("ξ", "Stability margin ξ");

    public static readonly Setting Q = Setting
        .Probability("q", null, "The send probability under pra")
        .DerivedFrom([KnownName.AllNodes], nodes => 1 / nodes[0])
        .Labelled("q", "Send probability q");

    public static readonly Setting Threshold = Setting
        .Whole("age-threshold", "1", "The least age at which a sensor sends under pra", 1, Limits.LoadedStore)
        .Labelled("Γ", "Age threshold Γ (slots)");

    public override string Title => "PRA";

    public override IReadOnlyList<Setting> Parameters { get; } = [Q1, Q2, Xi];

    public override IReadOnlyList<Setting> NodeKeys(NodeKind kind) => kind == NodeKind.Sensor ? [Q, Threshold] : [Q];

    public override IEnumerable<Setting> Axes(GivenValues given, bool isNetwork)
    {
        if (isNetwork)
            return [];
        bool choosesQ2 = !given.Has(Q2) || given.Of(Q2).Extremes.Any(value => value.Word is not null);
        return choosesQ2 ? [Q1, Q2, Xi] : [Q1, Q2];
    }

    /// <summary>The formula takes the updates to be independent, which the queue makes them not quite.</summary>
    public override bool Approximates(string metric) => metric == MetricKind.Aoi.Name();

    /// <summary>ξ counts only where q2 is not given as a number.</summary>
    public override bool WorksOut(string column, Func<string, double?> parameter) =>
        column == Q2.Column && parameter(Xi.Column) is not null;

    public override void Describe(IPoint point)
    {
        if (point is not ITwoNodePoint twoNodes)
            return;
        point.Define(Q1, point.Number(Q1));
        if (point[Q2]?.Word is string search)
        {
            point.Identify(search);
        }
        else
        {
            double q2 = GivenOrPaperQ2(twoNodes);
            point.Report(Q2, q2);
            point.Identify(Q2.Column, Math.Round(q2, IdentifyingDigits));
        }

        // Where ξ is swept it tells points apart even if it leaves q2 as it is.
        DefineUnlessDefault(point, Xi);
    }

    /// <summary>The search for the best q2 waits until now, so that listing a grid's points stays cheap.</summary>
    public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation)
    {
        double q1 = point.Number(Q1);
        if (point[Q2]?.Word is not string search)
            return new InTwoNodes(point.Model, q1, GivenOrPaperQ2(point));
        MetricKind metric = search == BestAoi ? MetricKind.Aoi : MetricKind.PeakAoi;
        double best = new Q2Search(point.Model, q1, metric, cancellation).Best(point.Number(Xi));
        return new InTwoNodes(point.Model, q1, best) { Tuned = (Q2.Column, best) };
    }

    public NetworkScheduler Schedule(INetworkPoint point)
    {
        double even = 1.0 / point.Nodes.Count;
        return new InNetwork(point.Model, NodeTable.ForEachNode(point.Tables, Access));

        NodeAccess Access(NodeTable table) => new(table.Given(Q)?.Number ?? even, (int)table.Number(Threshold));
    }

    /// <summary>The paper's q2 does not depend on the sensor's own chances.</summary>
    private static double PaperQ2(double[] read) =>
        PaperQ2(new(read[0], read[1], Channel.Independent(read[2], read[3], 0, 0)), q1: read[4], xi: read[5]);

    private static double GivenOrPaperQ2(ITwoNodePoint point) =>
        point[Q2]?.Number ?? PaperQ2(point.Model, point.Number(Q1), point.Number(Xi));
}
