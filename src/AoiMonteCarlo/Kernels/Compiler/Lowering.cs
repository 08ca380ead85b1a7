using System.Numerics;
using System.Reflection;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Turns the functions of formulas into steps, on masks and integers wherever those give the same.</summary>
internal sealed class Lowering(Steps steps, Operands operands, Assumptions assumed)
{
    private Ranges Ranges => assumed.Ranges;

    /// <summary>For a function, or an op over nodes, whose operands have been lowered.</summary>
    public Lowered Lower(Op op)
    {
        Lowered lowered = op.Operation switch
        {
            Operation.Fails => new(operands.FailedOrNaN(op.Operands[0]), steps.No),
            Operation.If => Choice(op),
            Operation.And or Operation.Or => Logic(op),
            Operation.Not => new(steps.Not(Truth(op.Operands[0])), operands.FailedOrNaN(op.Operands[0])),
            _ when op.Operation.IsComparison() => Comparison(op),
            Operation.At => AtNode(op),
            Operation.Entry => Entry(op),
            _ when op.Operation.Joining() is Operation joining => OverNodes(op, joining),
            _ => Arithmetic(op),
        };
        return Ranges[op] is { IsTruth: true, IsEmpty: false } range && range.Low == range.High && !lowered.MayBeNaN
            ? lowered with
            {
                Value = range.Low == 0 ? steps.No : steps.Yes,
            }
            : lowered;
    }

    private static MethodInfo OwnMethod(Operation operation) =>
        new[] { typeof(WideMath), typeof(SpecialFunctions), typeof(Variates) }
            .Select(type => type.GetMethod($"{operation}"))
            .OfType<MethodInfo>()
            .Single();

    /// <summary>Null where the function has a method of our own.</summary>
    private static string? VectorName(Operation operation) =>
        operation switch
        {
            Operation.Negate => "op_UnaryNegation",
            Operation.Add => "op_Addition",
            Operation.Subtract => "op_Subtraction",
            Operation.Multiply => "op_Multiply",
            Operation.Divide => "op_Division",
            Operation.Sqrt => nameof(Vector.SquareRoot),
            Operation.Min or Operation.Max or Operation.Abs or Operation.Floor or Operation.Ceiling => $"{operation}",
            _ => null,
        };

    private static bool HasIntegerForm(Operation operation) =>
        operation is >= Operation.Negate and <= Operation.Multiply or Operation.Min or Operation.Max or Operation.Abs;

    /// <summary>Whether a condition is just that a value is NaN, or that it is NaN or infinite.</summary>
    private static bool Guards(Op condition, Op value) =>
        condition is { Operation: Operation.Fails, Operands: [Op tested] }
        && (tested == value || (tested.Operation == Operation.Subtract && tested.Operands.All(each => each == value)));

    private Step Truth(Op op) => operands.As(Form.Mask, op);

    /// <summary>The narrowest form that holds an op and these operands.</summary>
    private Form FormFor(Op op, IEnumerable<Op> read) =>
        read.Select(operands.FormOf).Append(assumed.FormOf(Ranges[op])).Max();

    private Step AnyFailed(Op op) => op.Operands.Select(operands.Failed).Aggregate(steps.Or);

    private Lowered Choice(Op op)
    {
        (Op condition, Op yes, Op no) = (op.Operands[0], op.Operands[1], op.Operands[2]);
        Step holds = Truth(condition);
        Op[] chosen =
            holds == steps.Yes ? [yes]
            : holds == steps.No ? [no]
            : [yes, no];
        Form form = chosen.Max(operands.FormOf);
        Step value = steps.Select(holds, operands.As(form, chosen[0]), operands.As(form, chosen[^1]));

        bool isGuarded = Guards(condition, no);
        Step failed = steps.Select(holds, operands.Failed(yes), isGuarded ? steps.No : operands.Failed(no));
        bool mayBeNaN = chosen.Any(branch => operands.MayBeNaN(branch) && !(isGuarded && branch == no));
        return new(value, steps.Or(operands.FailedOrNaN(condition), failed), mayBeNaN);
    }

    private Lowered Logic(Op op)
    {
        (Step left, Step right) = (Truth(op.Operands[0]), Truth(op.Operands[1]));
        bool isAnd = op.Operation == Operation.And;
        Step rightFailed = steps.And(isAnd ? left : steps.Not(left), operands.FailedOrNaN(op.Operands[1]));
        return new(
            isAnd ? steps.And(left, right) : steps.Or(left, right),
            steps.Or(operands.FailedOrNaN(op.Operands[0]), rightFailed)
        );
    }

    private Lowered Comparison(Op op)
    {
        (Op left, Op right) = (op.Operands[0], op.Operands[1]);
        Step failed = steps.Or(operands.FailedOrNaN(left), operands.FailedOrNaN(right));
        if (
            assumed.IsNarrow && new RatioTests(steps, operands, assumed).Compare(op.Operation, left, right) is Step test
        )
            return new(test, failed);

        // Such as success * queue > 0, which every score asks.
        Op product =
            right.Operation == Operation.At && assumed.LevelOf(right.Operands[0]) == Level.Once
                ? right.Operands[0]
                : right;
        bool isScaledInteger =
            left.Number == 0
            && product is { Operation: Operation.Multiply, IsKnown: false }
            && Ranges[product.Operands[0]].Low > 0
            && IsInteger(product.Operands[1]);
        return new(Compare(op.Operation, left, isScaledInteger ? product.Operands[1] : right), failed);
    }

    private bool IsInteger(Op op) => !op.IsKnown && operands.FormOf(op) != Form.Real;

    /// <summary>An integer is compared with a known number by the nearest integer on the right side of that.</summary>
    private Step Compare(Operation operation, Op left, Op right)
    {
        if (!(IsInteger(left) || left.IsKnown) || !(IsInteger(right) || right.IsKnown))
        {
            string name = operation switch
            {
                Operation.Less => nameof(Vector.LessThan),
                Operation.LessOrEqual => nameof(Vector.LessThanOrEqual),
                _ => nameof(Vector.Equals),
            };
            return steps.Compare(name, operands.As(Form.Real, left), operands.As(Form.Real, right));
        }

        return operation switch
        {
            Operation.Equal => steps.Compare(nameof(Vector.Equals), Exactly(left), Exactly(right)),
            Operation.Less => Below(Whole(left, "floor", Math.Floor), Whole(right, "ceiling", Math.Ceiling)),
            _ when !left.IsKnown && !right.IsKnown => steps.Not(Below(Exactly(right), Exactly(left))),
            _ => Below(Whole(left, "below", x => Math.Ceiling(x) - 1), Whole(right, "above", x => Math.Floor(x) + 1)),
        };

        Step Below(Step lower, Step higher) => steps.Compare(nameof(Vector.GreaterThan), higher, lower);

        Step Exactly(Op op) => Whole(op, "whole", value => double.IsInteger(value) ? value : int.MinValue);

        Step Whole(Op op, string name, Func<double, double> ofKnown) =>
            op.IsKnown ? operands.Known(op, Form.Whole, name, ofKnown) : operands.As(Form.Whole, op);
    }

    private Lowered Arithmetic(Op op)
    {
        Form form = FormFor(op, op.Operands);
        if (form == Form.Mask && op.Operation is Operation.Multiply or Operation.Min)
            return new(steps.And(Truth(op.Operands[0]), Truth(op.Operands[1])), AnyFailed(op));

        form = form != Form.Real && HasIntegerForm(op.Operation) ? Form.Whole : Form.Real;
        Step[] values = Array.ConvertAll(op.Operands, operand => operands.As(form, operand));
        Step value = VectorName(op.Operation) is string name
            ? steps.Call(name, form, values)
            : steps.Call(OwnMethod(op.Operation), form, values);
        bool canFail = Interval.CanFail(op.Operation, Ranges[op.Operands[0]], Ranges[op.Operands[^1]]);
        return new(value, AnyFailed(op), form == Form.Real && (canFail || op.Operands.Any(operands.MayBeNaN)));
    }

    private Lowered Entry(Op op)
    {
        NumberArray array = (NumberArray)op.Subject!;
        Step address = steps.Read(array, Form.Real, new Constant(Level.Once, (_, _) => array.Address));
        Step value = steps.Call(
            typeof(LookupTable).GetMethod(
                array.Dimensions == 1 ? nameof(LookupTable.AtRow) : nameof(LookupTable.AtRowAndColumn)
            )!,
            Form.Real,
            [address, .. op.Operands[..array.Dimensions].Select(index => operands.As(Form.Real, index))]
        );
        bool isCovered = array.Covers(Ranges[op.Operands[0]], Ranges[op.Operands[1]]);
        return new(value, AnyFailed(op), MayBeNaN: !isCovered || op.Operands.Any(operands.MayBeNaN));
    }

    private Lowered AtNode(Op op)
    {
        (NodePlace node, Op value) = ((NodePlace)op.Subject!, op.Operands[0]);
        Fold one = new(assumed.LevelOf(node.Table), node.Place, Method: null);
        return new(
            Take(operands.As(operands.FormOf(value), value)),
            Take(operands.Failed(value)),
            operands.MayBeNaN(value)
        );

        Step Take(Step each) => each.Level == Level.Once ? each : steps.Fold(one, steps.Literal(each.Form, 0), each);
    }

    private Lowered OverNodes(Op op, Operation joining)
    {
        (Op before, Op each) = (op.Operands[0], op.Operands[1]);
        Level level = assumed.LevelOf(((NodePlace)op.Subject!).Table);

        // The infinity before the first table becomes the furthest integer.
        Form form = FormFor(op, before.Number is null ? op.Operands : [each]) == Form.Real ? Form.Real : Form.Whole;
        Step value = Join(VectorName(joining)!, operands.As(form, before), operands.As(form, each));
        Step failed = operands.Failed(each);
        failed = failed.Level == Level.Once ? failed : Join("op_BitwiseOr", steps.No, failed);
        bool canFail = joining == Operation.Add && !Ranges[op].IsFinite;
        return new(value, steps.Or(operands.Failed(before), failed), canFail || op.Operands.Any(operands.MayBeNaN));

        Step Join(string method, Step first, Step next) =>
            level == Level.Once
                ? steps.Call(method, next.Form, first, next)
                : steps.Fold(new(level, Place: null, steps.VectorMethod(method, next.Form, arguments: 2)), first, next);
    }
}
