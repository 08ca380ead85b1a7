using System.Numerics;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Kernels;

/// <summary>An op as steps. A mask or an integer cannot be NaN, so where it went wrong is kept beside it.</summary>
/// <param name="Value">Anything, in a lane that failed.</param>
/// <param name="Failed">Where it went wrong.</param>
/// <param name="MayBeNaN">Whether a real value can also show that itself.</param>
internal sealed record Lowered(Step Value, Step Failed, bool MayBeNaN = false);

/// <summary>
/// Gives each op that has been lowered, or is known before the run, in the form that its reader needs.
/// </summary>
internal sealed class Operands(Steps steps, Assumptions assumed)
{
    private const double SignBit = 1L << 31;

    private readonly Dictionary<Op, Lowered> _lowered = [];

    public bool Has(Op op) => op.IsKnown || _lowered.ContainsKey(op);

    public void Set(Op op, Lowered lowered) => _lowered[op] = lowered;

    /// <summary>The narrowest form that needs no rounding.</summary>
    public Form FormOf(Op op) => op.IsKnown ? assumed.FormOf(assumed.Ranges[op]) : _lowered[op].Value.Form;

    public bool MayBeNaN(Op op) => !op.IsKnown && _lowered[op].MayBeNaN;

    /// <summary>Where an op went wrong, leaving aside a NaN in its value.</summary>
    public Step Failed(Op op) =>
        !op.IsKnown ? _lowered[op].Failed
        : assumed.AreUsual && op.Number is null ? steps.No
        : Known(op, Form.Mask, "failed", value => double.IsNaN(value) ? -1 : 0);

    public Step FailedOrNaN(Op op) =>
        MayBeNaN(op)
            ? steps.Or(
                Failed(op),
                steps.Not(steps.Compare(nameof(Vector.Equals), As(Form.Real, op), As(Form.Real, op)))
            )
            : Failed(op);

    /// <summary>As a mask, it is whether the op is not 0.</summary>
    public Step As(Form form, Op op)
    {
        if (op.IsKnown)
            return Known(op, form, "value", value => form != Form.Mask ? value
                : value != 0 ? -1
                : 0);

        Step value = _lowered[op].Value;
        return (value.Form, form) switch
        {
            _ when value.Form == form => value,
            (_, Form.Mask) => steps.Not(steps.Compare(nameof(Vector.Equals), value, steps.Literal(value.Form, 0))),
            (Form.Mask, Form.Whole) => steps.Call("op_UnaryNegation", form, value),
            (Form.Real, _) => steps.Join(nameof(Lanes.JoinWholes), form, value),

            // A lane that failed may be negative whatever the range, and may then be anything.
            _ when value.Form == Form.Mask || assumed.Ranges[op].Low >= 0 => steps.Split(
                "Counts",
                form,
                As(Form.Whole, op)
            ),
            _ => steps.Call("op_Subtraction", form, FromLowest(value), steps.Literal(form, SignBit)),
        };
    }

    /// <summary>How far each integer lies above the lowest that there is.</summary>
    public Step FromLowest(Step whole) =>
        steps.Split(
            "Counts",
            Form.Real,
            steps.Call("op_ExclusiveOr", Form.Whole, whole, steps.Literal(Form.Whole, int.MinValue))
        );

    /// <summary>A function of a known op, which has a name of its own. An integer is held to 32 bits.</summary>
    public Step Known(Op op, Form form, string name, Func<double, double> reading)
    {
        if (assumed.ValueOf(op) is double number)
            return steps.Literal(form, form == Form.Real ? reading(number) : (int)reading(number));

        Constant constant = new(assumed.LevelOf(op), (memory, place) =>
        {
            double value = reading(memory.Point.Known.At(op, place));
            return form == Form.Real ? BitConverter.DoubleToInt64Bits(value) : assumed.Bits(value);
        });
        return steps.Read(new KnownReading(op, name), form, constant);
    }

    private sealed record KnownReading(Op Op, string Name);
}
