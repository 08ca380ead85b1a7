using AoiMonteCarlo.Language;
using static AoiMonteCarlo.Model.TwoNodeModel;

namespace AoiMonteCarlo.Model;

/// <summary>Writes out the choice among the two nodes' three sets of senders, so that it needs no loop.</summary>
internal sealed class TwoNodeChoice(Binder binder)
{
    private Graph Graph => binder.Graph;

    private Op DataCan => Graph.At(new(Data), binder.Keys.CanSend(Data));

    private Op SensorCan => Graph.At(new(Sensor), binder.Keys.CanSend(Sensor));

    /// <summary>Each node's wish, from each node's score as typed, and the condition of a shorter way to it.</summary>
    public (Op[] Wishes, Op? Shortcut) Choose(Op[] scores)
    {
        Op[] wishes = FromSums(scores);
        ProportionalScores? shorter = ProportionalScores.Of(
            Graph,
            InSet(scores[Data], Data, together: false),
            InSet(scores[Data], Data, together: true),
            InSet(scores[Sensor], Sensor, together: false),
            InSet(scores[Sensor], Sensor, together: true)
        );
        if (shorter is null)
            return (wishes, null);

        Op data = Graph.Apply(Operation.If, shorter.Applies, shorter.DataWish(SensorCan), wishes[Data]);
        Op sensor = Graph.Apply(Operation.If, shorter.Applies, shorter.SensorWish(DataCan), wishes[Sensor]);
        return ([data, sensor], shorter.Applies);
    }

    /// <summary>Whether something holds of a node when it sends alone, or when both do.</summary>
    public Op InEitherSet(Op holds, int node) =>
        holds.ReadsSuccess ? Or(InSet(holds, node, together: false), InSet(holds, node, together: true)) : holds;

    private Op[] FromSums(Op[] scores)
    {
        // In this order few values are needed at once, so they fit the registers.
        Op data = InSet(scores[Data], Data, together: false);
        Op dataLeads = And(DataCan, Exceeds(data, Graph.Number(0)));
        Op aboveData = Raised(data);
        Op sensor = InSet(scores[Sensor], Sensor, together: false);
        Op sensorCounts = Exceeds(sensor, Graph.Number(0));
        Op sensorIsBetter = And(sensorCounts, Exceeds(sensor, aboveData, ifFailed: 1));
        Op aboveEither = Graph.Apply(Operation.If, sensorIsBetter, Raised(sensor), aboveData);
        Op both = Graph.Apply(Operation.Add, InSet(scores[Data], Data, true), InSet(scores[Sensor], Sensor, true));
        Op bothAreBest = And(Exceeds(both, Graph.Number(0)), Exceeds(both, aboveEither, ifFailed: 1));

        Op sensorLeads = And(SensorCan, Or(sensorIsBetter, And(sensorCounts, Not(DataCan))));
        Op bothLead = And(And(DataCan, SensorCan), bothAreBest);
        return [Or(bothLead, And(dataLeads, Not(sensorLeads))), Or(bothLead, sensorLeads)];
    }

    private Op InSet(Op score, int node, bool together)
    {
        string name = (node == Data ? "p1_" : "p2_") + (together ? "together" : "alone");
        return Graph.At(new(node), Graph.WithSuccess(score, binder.Outline.Known(Graph, Op.Scenario, name, ..)!));
    }

    private Op Raised(Op score) => Graph.Apply(Operation.Multiply, score, Graph.Number(SlotProgram.Win));

    /// <summary>A set whose score went wrong does not beat idling, and any other that does beats it.</summary>
    private Op Exceeds(Op score, Op bar, double ifFailed = 0)
    {
        Op holds = Graph.Apply(Operation.Less, bar, score);
        return Graph.Apply(Operation.If, Graph.Apply(Operation.Fails, holds), Graph.Number(ifFailed), holds);
    }

    private Op And(Op left, Op right) => Graph.Apply(Operation.And, left, right);

    private Op Or(Op left, Op right) => Graph.Apply(Operation.Or, left, right);

    private Op Not(Op value) => Graph.Apply(Operation.Not, value);
}
