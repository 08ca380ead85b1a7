namespace AoiMonteCarlo.Language;

/// <summary>Turns a tree into ops. This one knows arithmetic alone, and one that derives from it knows names.</summary>
internal class Translator(Graph graph)
{
    // Up to here, products are far quicker than a power and as exact as one must be.
    private const int MostFactors = 4;

    protected Graph Graph => graph;

    /// <summary>The value of a formula that reads nothing but constants, or else null.</summary>
    public static double? Constant(Syntax tree)
    {
        try
        {
            return new Translator(new()).Translate(tree).Number;
        }
        catch (FormulaException)
        {
            return null;
        }
    }

    /// <exception cref="FormulaException">A name or a function means nothing here.</exception>
    public Op Translate(Syntax syntax) =>
        syntax switch
        {
            NumberSyntax number => graph.Number(number.Value),
            NameSyntax name => Name(name),
            ChainSyntax chain => Chain(chain),
            CallSyntax call when Functions.Called(call) is Function function && function.Operation.IsFunction() => Call(
                function,
                Array.ConvertAll(call.Arguments, Translate)
            ),
            _ => Special(syntax),
        };

    protected virtual Op Name(NameSyntax name) =>
        graph.Number(Functions.Constant(name.Canonical) ?? throw new FormulaException(name.Span, "not a constant."));

    /// <summary>A draw, an array's entry or length, a function over nodes, or a call of something unknown.</summary>
    protected virtual Op Special(Syntax syntax) => throw new FormulaException(syntax.Span, "not a constant.");

    protected virtual Op Pick(Op place, Op[] values)
    {
        Op chosen = graph.Number(double.NaN);
        for (int number = values.Length; number >= 1; number--)
            chosen = graph.Apply(Operation.If, Join("==", place, graph.Number(number)), values[number - 1], chosen);

        return chosen;
    }

    private Op Call(Function function, Op[] arguments) =>
        function.Name switch
        {
            Functions.Pick => Pick(arguments[0], arguments[1..]),
            Functions.Sign => Join(
                "-",
                Join(">", arguments[0], graph.Number(0)),
                Join("<", arguments[0], graph.Number(0))
            ),
            Functions.GaussianTail => Join(
                "/",
                graph.Apply(Operation.Erfc, Join("/", arguments[0], graph.Number(Math.Sqrt(2)))),
                graph.Number(2)
            ),
            _ when function.Operation is Operation.Min or Operation.Max => arguments.Aggregate(
                (left, right) => graph.Apply(function.Operation, left, right)
            ),
            _ => graph.Apply(function.Operation, arguments),
        };

    /// <summary>In a chain of comparisons, each value is compared with the one before it.</summary>
    private Op Chain(ChainSyntax chain)
    {
        Op left = Translate(chain.First);
        Op? allHold = null;
        foreach ((string sign, Syntax value) in chain.Rest)
        {
            Op right = Translate(value);
            Op joined = Join(sign, left, right);
            bool compares = sign[0] is '<' or '>' or '=' or '!';
            if (compares)
                allHold = allHold is null ? joined : graph.Apply(Operation.And, allHold, joined);

            left = compares ? right : joined;
        }

        return allHold ?? left;
    }

    private Op Join(string sign, Op left, Op right) =>
        sign switch
        {
            "+" => graph.Apply(Operation.Add, left, right),
            "-" => graph.Apply(Operation.Subtract, left, right),
            "*" => graph.Apply(Operation.Multiply, left, right),
            "/" => graph.Apply(Operation.Divide, left, right),
            "^" => Power(left, right),
            "<" => graph.Apply(Operation.Less, left, right),
            ">" => graph.Apply(Operation.Less, right, left),
            "<=" => graph.Apply(Operation.LessOrEqual, left, right),
            ">=" => graph.Apply(Operation.LessOrEqual, right, left),
            "==" => graph.Apply(Operation.Equal, left, right),
            "!=" => graph.Apply(Operation.Not, Join("==", left, right)),
            "and" => graph.Apply(Operation.And, left, right),
            _ => graph.Apply(Operation.Or, left, right),
        };

    private Op Power(Op value, Op exponent) =>
        !value.IsKnown && exponent.Number is >= 1 and <= MostFactors and double factors && double.IsInteger(factors)
            ? Enumerable.Repeat(value, (int)factors).Aggregate((product, factor) => Join("*", product, factor))
            : graph.Apply(Operation.Power, value, exponent);
}
