using AoiMonteCarlo.Arithmetic;
using AoiMonteCarlo.Formulas;
using static AoiMonteCarlo.Model.TwoNodeModel;

namespace AoiMonteCarlo.Programs;

/// <summary>Writes out the choice among the two nodes' three sets of senders, so that it needs no loop.</summary>
internal sealed class TwoNodeChoice(Binder binder)
{
    /// <summary>A set must score this many times as much as an earlier one to beat it.</summary>
    public const double Win = 1 + 1e-12;

    private Graph Graph => binder.Graph;

    /// <summary>Each node's wish, from each node's score as typed.</summary>
    public Op[] Wishes(Op[] scores)
    {
        Op data = InSet(scores[Data], Data, together: false);
        Op sensor = InSet(scores[Sensor], Sensor, together: false);
        Op both = Graph.Apply(Operation.Add, InSet(scores[Data], Data, true), InSet(scores[Sensor], Sensor, true));
        Op dataCan = Graph.At(new(Data), binder.BuiltIn.CanSend(Data));
        Op sensorCan = Graph.At(new(Sensor), binder.BuiltIn.CanSend(Sensor));

        Op dataLeads = And(dataCan, IsAboveIdle(data));
        Op sensorLeads = And(And(sensorCan, IsAboveIdle(sensor)), Or(Not(dataCan), Beats(sensor, data)));
        Op bothLead = And(And(And(dataCan, sensorCan), IsAboveIdle(both)), And(Beats(both, data), Beats(both, sensor)));
        return [Or(bothLead, And(dataLeads, Not(sensorLeads))), Or(bothLead, sensorLeads)];
    }

    /// <summary>Whether something holds of a node when it sends alone, or when both do.</summary>
    public Op InEitherSet(Op holds, int node) =>
        holds.ReadsSuccess ? Or(InSet(holds, node, together: false), InSet(holds, node, together: true)) : holds;

    private Op InSet(Op score, int node, bool together)
    {
        string name = (node == Data ? "p1_" : "p2_") + (together ? "together" : "alone");
        return Graph.At(new(node), Graph.WithSuccess(score, binder.Outline.Known(Graph, Op.Scenario, name, ..)!));
    }

    private Op IsAboveIdle(Op score) => Unless(Graph.Apply(Operation.Less, Graph.Number(0), score), ifFailed: 0);

    /// <summary>For a score above 0. A set with no score is beaten.</summary>
    private Op Beats(Op score, Op earlier) =>
        Unless(
            Graph.Apply(Operation.Less, Graph.Apply(Operation.Multiply, earlier, Graph.Number(Win)), score),
            ifFailed: 1
        );

    private Op Unless(Op holds, double ifFailed) =>
        Graph.Apply(Operation.If, Graph.Apply(Operation.Fails, holds), Graph.Number(ifFailed), holds);

    private Op And(Op left, Op right) => Graph.Apply(Operation.And, left, right);

    private Op Or(Op left, Op right) => Graph.Apply(Operation.Or, left, right);

    private Op Not(Op value) => Graph.Apply(Operation.Not, value);
}
