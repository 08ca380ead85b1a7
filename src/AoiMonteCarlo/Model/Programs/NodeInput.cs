using System.IO.Hashing;
using System.Text;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Model;

/// <summary>What the slot loop tells formulas of a node.</summary>
internal enum NodeInput
{
    Age,
    Queue,
    Battery,
    Wait,
    Sent,
    Delivered,

    /// <summary>A packet, or a unit of energy.</summary>
    Arrived,

    /// <summary>An update at a sensor that does not sample at will.</summary>
    Updated,
    NextAge,
    NextQueue,
    NextBattery,
    NextWait,
}

internal static class NodeInputs
{
    /// <summary>The age, queue, battery or wait that an input tells of, or null.</summary>
    public static NodeInput? Level(this NodeInput input) =>
        input switch
        {
            NodeInput.Age or NodeInput.NextAge => NodeInput.Age,
            NodeInput.Queue or NodeInput.NextQueue => NodeInput.Queue,
            NodeInput.Battery or NodeInput.NextBattery => NodeInput.Battery,
            NodeInput.Wait or NodeInput.NextWait => NodeInput.Wait,
            _ => null,
        };

    public static bool IsYesOrNo(this NodeInput input) => input.Level() is null;

    public static bool IsYesOrNo(this Op op) =>
        op.Operation.IsComparison()
        || op.Operation is Operation.Not or Operation.And or Operation.Or or Operation.Coin
        || (op.Subject as NodeInput?)?.IsYesOrNo() == true;
}

/// <summary>
/// A draw, by where it is written. Nothing else in the file changes its stream.
/// </summary>
/// <param name="Formula">The table and the key.</param>
/// <param name="Number">Its place among that formula's draws.</param>
/// <param name="IsNodesFirst">
/// Whether it is the first in a node's rule. That one has the node's stream in every policy, so that policies pair.
/// </param>
internal sealed record DrawName(string Formula, int Number, bool IsNodesFirst)
{
    /// <summary>Which of the streams that its distribution takes.</summary>
    public int Part { get; init; }

    public StreamId StreamAt(int node) =>
        IsNodesFirst && Part == 0
            ? new(Purpose.Policy, node)
            : new(
                Purpose.Formula,
                node,
                XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(Formula), seed: Number + ((long)Part << 32))
            );
}
