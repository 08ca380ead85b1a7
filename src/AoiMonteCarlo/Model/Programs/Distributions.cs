using AoiMonteCarlo.Language;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Model;

/// <summary>Writes one draw of a formula with coins and uniform draws, each of which has a stream of its own.</summary>
/// <param name="readings">Takes the rule that each argument must keep to.</param>
internal sealed class Distributions(Graph graph, DrawName name, int table, List<Reading> readings)
{
    private const double CoarseParts = 1L << 32;

    // Up to here every whole number is a double, and one of 52 bits tells them apart.
    private const double LargestWhole = 1e15;

    private static readonly Domain Finite = new("that is finite", double.MinValue, double.MaxValue);
    private static readonly Domain NotNegative = new("of 0 or more that is finite", 0, double.MaxValue);
    private static readonly Domain Positive = new("above 0 that is finite", double.Epsilon, double.MaxValue);
    private static readonly Domain Chance = new("above 0 and at most 1", double.Epsilon, 1 + Probability.Rounding);
    private static readonly Domain Whole = new("that is whole", -LargestWhole, LargestWhole, IsWhole: true);

    private string _function = "";

    private Op Nothing => graph.Number(double.NaN);

    /// <summary>Of 52 bits, and never 0 or 1, so that its logarithm reaches far.</summary>
    private Op Fine
    {
        get
        {
            Op part = graph.Apply(Operation.Floor, Times(Coarse(1), graph.Number(Variates.Parts / CoarseParts)));
            return Plus(Coarse(0), Times(Plus(part, graph.Number(0.5)), graph.Number(1 / Variates.Parts)));
        }
    }

    private Op Exponential => graph.Apply(Operation.Exponential, Fine);

    public Op Draw(string function, Op[] arguments)
    {
        _function = function;
        return (function, arguments) switch
        {
            ("coin", [Op p]) => Coin(p),
            ("uniform", []) => Coarse(0),
            ("uniform", [Op a, Op b]) => Plus(a, Times(Checked(Minus(b, a), "a b - a", NotNegative), Fine)),
            ("exponential", [Op mean]) => Times(Checked(mean, "a mean", NotNegative), Exponential),
            ("normal", [Op mean, Op sd]) => Normal(Checked(mean, "a mean", Finite), Checked(sd, "an sd", NotNegative)),
            ("lognormal", [Op mu, Op sigma]) => graph.Apply(
                Operation.Exp,
                Normal(Checked(mu, "a mu", Finite), Checked(sigma, "a sigma", NotNegative))
            ),
            ("gamma", [Op shape, Op scale]) => Gamma(
                Checked(shape, "a shape", Positive),
                Checked(scale, "a scale", NotNegative)
            ),
            ("pareto", [Op shape, Op least]) => Pareto(
                Checked(shape, "a shape", Positive),
                Checked(least, "a least", Positive)
            ),
            ("geometric", [Op p]) => Geometric(Checked(p, "a p", Chance)),
            ("randint", [Op a, Op b]) => Between(Checked(a, "a lower end", Whole), Checked(b, "an upper end", Whole)),
            (Functions.Choice, _) => Choice(arguments),
            _ => throw new ArgumentOutOfRangeException(nameof(function)),
        };
    }

    private Op Coin(Op chance)
    {
        readings.Add(new("", chance, Probability.Range.Contains, "coin takes a probability from 0 to 1"));
        return Leaf(Operation.Coin, part: 0, chance);
    }

    private Op Normal(Op mean, Op deviation) =>
        Plus(mean, Times(deviation, graph.Apply(Operation.Normal, Fine, Coarse(2))));

    private Op Gamma(Op shape, Op scale) => Times(scale, graph.Apply(Operation.Gamma, shape, Fine));

    private Op Pareto(Op shape, Op least) =>
        Times(least, graph.Apply(Operation.Exp, graph.Apply(Operation.Divide, Exponential, shape)));

    private Op Geometric(Op p) =>
        graph.Apply(Operation.Geometric, graph.Apply(Operation.Min, p, graph.Number(1)), Fine);

    private Op Between(Op a, Op b)
    {
        Op count = Plus(Checked(Minus(b, a), "a b - a", NotNegative), graph.Number(1));
        return Plus(a, graph.Apply(Operation.DiscreteUniform, count, Fine));
    }

    /// <summary>Each value in turn has a coin, with its weight's share of those that are left.</summary>
    private Op Choice(Op[] weights)
    {
        weights = Array.ConvertAll(weights, weight => Checked(weight, "a weight", NotNegative));
        (Op chosen, Op left) = (graph.Number(weights.Length), weights[^1]);
        for (int value = weights.Length - 1; value >= 1; value--)
        {
            left = Plus(weights[value - 1], left);
            Op heads = Leaf(Operation.Coin, part: value - 1, graph.Apply(Operation.Divide, weights[value - 1], left));
            chosen = graph.Apply(Operation.If, heads, graph.Number(value), chosen);
        }

        return graph.Apply(Operation.If, Holds(left, "a sum of weights", Positive), chosen, Nothing);
    }

    /// <summary>An argument, which goes wrong outside its domain. One that is known costs nothing in the run.</summary>
    private Op Checked(Op argument, string what, Domain domain) =>
        graph.Apply(Operation.If, Holds(argument, what, domain), argument, Nothing);

    private Op Holds(Op argument, string what, Domain domain)
    {
        readings.Add(new("", argument, domain.Contains, $"{_function} takes {what} {domain.Words}"));
        Op holds = graph.Apply(
            Operation.And,
            graph.Apply(Operation.LessOrEqual, graph.Number(domain.Least), argument),
            graph.Apply(Operation.LessOrEqual, argument, graph.Number(domain.Most))
        );
        Op isWhole = domain.IsWhole
            ? graph.Apply(Operation.Equal, graph.Apply(Operation.Floor, argument), argument)
            : holds;
        return isWhole == holds ? holds : graph.Apply(Operation.And, holds, isWhole);
    }

    private Op Coarse(int part) => Leaf(Operation.Uniform, part);

    private Op Leaf(Operation draw, int part, params Op[] operands) =>
        graph.Leaf(draw, name with { Part = part }, table, Time.SlotStart, operands);

    private Op Plus(Op one, Op other) => graph.Apply(Operation.Add, one, other);

    private Op Minus(Op one, Op other) => graph.Apply(Operation.Subtract, one, other);

    private Op Times(Op one, Op other) => graph.Apply(Operation.Multiply, one, other);

    private sealed record Domain(string Words, double Least, double Most, bool IsWhole = false)
    {
        public bool Contains(double value) => value >= Least && value <= Most && (!IsWhole || double.IsInteger(value));
    }
}
