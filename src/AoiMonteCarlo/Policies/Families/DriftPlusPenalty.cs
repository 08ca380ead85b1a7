using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// Lyapunov drift-plus-penalty. The set S of senders with the highest Σ p(i | S)·w(i) − price(i) sends, where p is the
/// chance of success. A data node's w is its queue, and each policy of the family says what a sensor's is.
/// </summary>
internal abstract class DriftPlusPenalty(string name) : PolicyDefinition(name), IForTwoNodes, IForNetworks
{
    // A queue settles near V or above, and must stay within 32 bits.
    private const double MostV = 1e9;

    public static readonly Setting V = Setting
        .Real("v", "200", "DPP: the weight of age against the queue", 0, MostV)
        .Labelled("V", "Penalty weight V")
        .CheckedAt(Checking.Extremes);

    public static readonly Setting MaxSenders = Setting
        .Whole(
            "max-senders",
            null,
            "DPP and scores in a network: the most senders in a slot; default channel-capacity on collision, else 2",
            1,
            Limits.Nodes
        )
        .DerivedFrom([Derivation.UsualSenders, KnownName.AllNodes], read =>
            double.IsFinite(read[0]) ? read[0] : read[1]
        )
        .CheckedAt(Checking.Extremes);

    public sealed override IReadOnlyList<Setting> Parameters => [.. ScoreParameters, MaxSenders];

    /// <summary>The parameters that the score reads, in the order of the <c>point</c> string.</summary>
    protected virtual Setting[] ScoreParameters { get; } = [V];

    public static int MostSenders(INetworkPoint point) => (int)(point[MaxSenders]?.Whole ?? point.UsualSenders);

    public sealed override IEnumerable<Setting> Axes(GivenValues given, bool isNetwork) =>
        isNetwork ? Parameters : ScoreParameters;

    public override void Describe(IPoint point)
    {
        foreach (Setting parameter in ScoreParameters)
            point.Define(parameter, point.Number(parameter));
        if (point is INetworkPoint network)
            point.Define(MaxSenders, MostSenders(network));
    }

    public sealed override void Validate(IPoint point)
    {
        if (point is INetworkPoint { Model.Capacity: null } network)
            SenderSets.RequireFew(point.Nodes.Count, MostSenders(network));

        // A score refuses the values that it cannot work with.
        _ = Scores(point);
    }

    public TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation) =>
        Schedule(point.Model, Scores(point)[TwoNodeModel.Sensor], point);

    public NetworkScheduler Schedule(INetworkPoint point) =>
        new DppInNetwork(point.Model, Scores(point), point.Number(V), MostSenders(point));

    /// <summary>The bound on the mean queue from a bound on the drift plus the penalty, if there is slack.</summary>
    protected static double? BoundFromDrift(TwoNodeModel model, double drift)
    {
        double slack = Math.Min(model.Channel.P1Alone - model.Lambda, model.Delta * model.Channel.P2Together);
        return slack > 0 && double.IsFinite(drift / slack) ? drift / slack : null;
    }

    /// <summary>The policy's rule. <paramref name="v"/> is V times the sensor's weight.</summary>
    protected abstract SensorScore Score(NetworkNode sensor, double v, IPoint point);

    protected abstract DppInTwoNodes Schedule(TwoNodeModel model, SensorScore score, IPoint point);

    /// <summary>By node. A data node's is not read.</summary>
    private SensorScore[] Scores(IPoint point)
    {
        double v = point.Number(V);
        return [.. point.Nodes.Select(node => node.IsSensor ? Score(node, node.Weight * v, point) : default)];
    }
}
