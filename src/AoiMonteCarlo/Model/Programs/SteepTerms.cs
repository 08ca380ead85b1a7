using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// Finds the terms of a formula that have a product, a quotient, a power or an exponential in them. It multiplies out,
/// so w*(age + 2^age) has the term w*2^age.
/// </summary>
internal sealed class SteepTerms(Graph graph)
{
    // Each costs time in every slot, and a formula that uses a sum twice doubles their number.
    private const int MostOfProduct = 16;

    private readonly Dictionary<Op, Op[]> _within = [];
    private readonly HashSet<Op> _steep = [];

    private Op Zero => graph.Number(0);

    /// <summary>Their signs are not kept.</summary>
    public Op[] Of(Op value)
    {
        foreach (Op op in Tails.Sources(value))
        {
            if (IsSteep(op) || (!op.IsYesOrNo() && op.Operands.Any(HasSteep)))
                _steep.Add(op);
            _within[op] = [.. Within(op).Except([op])];
        }

        return _within[value];
    }

    private IEnumerable<Op> Within(Op op) =>
        op.IsKnown || op.IsYesOrNo() ? []
        : IsSum(op) ? op.Operands.SelectMany(AsTerms)
        : Distributed(op).Take(MostOfProduct);

    /// <summary>
    /// A linear op on each term alone. A steep factor stays outside, since the terms may cancel its tail, as they do in
    /// (1 - exp(-x))/x.
    /// </summary>
    private IEnumerable<Op> Distributed(Op op)
    {
        IEnumerable<Op[]> operands = (op.Operation, op.Operands) switch
        {
            (Operation.Multiply, [Op sum, Op factor]) when !HasSteep(factor) => Scaled(sum, factor),
            (Operation.Multiply, [Op factor, Op sum]) when !HasSteep(factor) => Scaled(sum, factor),
            (Operation.Divide, [Op sum, { IsKnown: true } divisor]) => Scaled(sum, divisor),
            (Operation.If, [Op condition, Op yes, Op no]) =>
            [
                .. AsTerms(yes).Select(term => new[] { condition, term, Zero }),
                .. AsTerms(no).Select(term => new[] { condition, Zero, term }),
            ],
            (Operation.SumOver, [Op before, Op each]) =>
            [
                .. _within[before].Select(term => new[] { term, Zero }),
                .. _within[each].Select(term => new[] { Zero, term }),
            ],
            (Operation.At, [Op each]) => _within[each].Select(term => new[] { term }),
            _ => [],
        };
        return operands.Select(alone => graph.With(op, alone));
    }

    private IEnumerable<Op[]> Scaled(Op sum, Op scale) => _within[sum].Select(term => new[] { term, scale });

    private Op[] AsTerms(Op op) => !IsSum(op) && HasSteep(op) ? [op, .. _within[op]] : _within[op];

    private bool HasSteep(Op op) => _steep.Contains(op);

    /// <summary>Up to signs.</summary>
    private static bool IsSum(Op op) =>
        op.Operation is Operation.Add or Operation.Subtract or Operation.Negate or Operation.Abs;

    private static bool IsSteep(Op op) =>
        Tails.RaisesDegree(op)
        || op is { Operation: Operation.Exp or Operation.Binomial, IsKnown: false }
        || op is { Operation: Operation.Divide, Operands: [_, { IsKnown: false }] };
}
