using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>Hands the keys that follow the state to a network's slot loop, before any policy decides.</summary>
internal sealed class KeySteps(SlotProgram program, SlotMethod method)
{
    private Steps Steps => method.Steps;

    /// <summary>What the later methods of a slot need not work out again.</summary>
    public static Op[] Results(SlotProgram program) =>
        [
            .. program
                .Keys.SelectMany(key => new[] { key.Value, key.Happens })
                .Where(op => op is { IsKnown: false, Operation: Operation.If or Operation.And })
                .Distinct(),
        ];

    public IEnumerable<Step> Effects() => program.Keys.SelectMany(EffectsOf);

    private IEnumerable<Step> EffectsOf(FollowingKey key)
    {
        Step happens = method.Value(key.Happens, Form.Mask);
        if (key.Name == FollowingKey.Ready)
        {
            yield return Store<NodeWide>("nodes", nameof(NodeWide.Able), key.Table, happens);
            yield break;
        }

        Constant row = method.NodeOffset(key.Table, 0) with
        {
            Value = (memory, place) => memory.RowOf(key.Name, key.Table, place).ByteOffset,
        };
        yield return Steps.Store(row.Level, (writer, _) => writer.AddressPast("draws", row), happens);

        if (key.Name != FollowingKey.P)
        {
            bool areUpdates = key.Name == FollowingKey.Lambda && program.Outline.Tables[key.Table].HasBuffer;
            string count = areUpdates ? nameof(FollowingWide.Updates) : nameof(FollowingWide.Arrivals);
            yield return Store<FollowingWide>("following", count, key.Table, happens, "op_Subtraction");
        }

        // A typed policy reads the probability itself.
        if (key.Name != FollowingKey.Lambda && !program.HasPolicy)
        {
            string chance = key.Name == FollowingKey.P ? nameof(FollowingWide.Success) : nameof(FollowingWide.Harvest);
            yield return Store<FollowingWide>("following", chance, key.Table, BitsOfSingle(key.Value));
        }
    }

    private Step BitsOfSingle(Op probability) =>
        method.Value(probability) is { Form: Form.Mask } holds
            ? Steps.Call(
                "op_BitwiseAnd",
                Form.Whole,
                holds,
                Steps.Literal(Form.Whole, BitConverter.SingleToInt32Bits(1))
            )
            : Steps.Join(nameof(Lanes.JoinSingles), Form.Whole, method.Value(probability, Form.Real));

    private Step Store<T>(string argument, string field, int table, Step value, string? update = null)
    {
        Constant offset = method.NodeOffset(table, Unsafe.SizeOf<T>());
        return Steps.Store(offset.Level, Address, value, update);

        void Address(BodyWriter writer, int part)
        {
            writer.AddressPast(argument, offset);
            writer.Add(OpCodes.Ldflda, typeof(T).GetField(field));
        }
    }
}
