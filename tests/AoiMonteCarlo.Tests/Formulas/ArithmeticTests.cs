using System.Numerics;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Tests.Formulas;

public class ArithmeticTests
{
    private const int Trials = 20_000;

    private static readonly double[] Edges =
    [
        0,
        -0.0,
        1,
        -1,
        2,
        -2,
        0.5,
        -0.5,
        3,
        -3,
        2.5,
        1e-310,
        1e300,
        -1e300,
        709.7,
        -745,
        double.MaxValue,
        double.Epsilon,
        double.PositiveInfinity,
        double.NegativeInfinity,
    ];

    [Fact]
    public void Functions_are_within_one_unit_in_the_last_place_of_the_platforms()
    {
        Random random = new(1);
        var spread = Enumerable
            .Range(0, Trials)
            .Select(_ => Math.Exp(1400 * (random.NextDouble() - 0.5) * Math.Pow(random.NextDouble(), 8)));
        foreach (double x in spread.Concat(Edges))
        {
            AssertNear(Math.Log(x), Operation.Log, x);
            AssertNear(Math.Log2(x), Operation.Log2, x);
            AssertNear(Math.Log10(x), Operation.Log10, x, units: 2);
            AssertNear(Math.Exp(x), Operation.Exp, x);
            AssertNear(Math.Exp(-x), Operation.Exp, -x);
            double y = 1400 * (random.NextDouble() - 0.5) / Math.Log(x);
            AssertNear(double.IsNaN(y) ? y : Math.Pow(x, y), Operation.Power, x, y);
        }

        foreach (var (x, y) in Edges.SelectMany(_ => Edges, (x, y) => (x, y)))
            AssertNear(Math.Pow(x, y), Operation.Power, x, y);
    }

    [Fact]
    public void Logarithms_and_whole_powers_are_exact_where_a_double_can_be()
    {
        for (int power = -1074; power <= 1023; power++)
        {
            Assert.Equal(power, ScalarMath.Apply(Operation.Log2, Math.ScaleB(1, power)));
            Assert.Equal(Math.ScaleB(1, power), ScalarMath.Apply(Operation.Power, 0.5, -power));
        }

        for (int power = 0; power <= 22; power++)
        {
            Assert.Equal(power, ScalarMath.Apply(Operation.Log10, (double)BigInteger.Pow(10, power)));
            Assert.Equal((double)BigInteger.Pow(10, power), ScalarMath.Apply(Operation.Power, 10, power));
        }

        for (int x = -999; x < 1000; x += 2)
        {
            for (int power = 0; power < 60 && BigInteger.Abs(BigInteger.Pow(x, power)) < 1L << 53; power++)
                Assert.Equal(
                    Math.ScaleB((double)BigInteger.Pow(x, power), -3 * power),
                    ScalarMath.Apply(Operation.Power, x / 8.0, power)
                );
        }
    }

    [Theory]
    [InlineData(7, 3, 1)]
    [InlineData(-7, 3, 2)]
    [InlineData(7, -3, -2)]
    [InlineData(-6, 3, 0)]
    [InlineData(5.5, 0, 5.5)]
    [InlineData(0.3, 0.1, 0)]
    [InlineData(1e22, 7, 4)]
    [InlineData(2.75, 0.5, 0.25)]
    public void A_remainder_is_MATLABs(double a, double b, double rest) =>
        Assert.Equal(rest, ScalarMath.Apply(Operation.Mod, a, b));

    [Fact]
    public void The_error_functions_keep_their_digits_far_into_the_tail()
    {
        Random random = new(3);
        var spread = Enumerable.Range(0, Trials).Select(_ => 26 * Math.Pow(2 * random.NextDouble() - 1, 3));
        foreach (double x in spread.Concat(Edges))
        {
            // The library's own error grows with x², since it rounds that.
            double share = 2e-15 + 2e-16 * Math.Min(x * x, 1e3);
            double erfc = MathNet.Numerics.SpecialFunctions.Erfc(x);
            Assert.Equal(erfc, ScalarMath.Apply(Operation.Erfc, x), share * erfc + 1e-320);
            double erf = MathNet.Numerics.SpecialFunctions.Erf(x);
            Assert.Equal(erf, ScalarMath.Apply(Operation.Erf, x), 2e-15 * Math.Abs(erf) + 1e-320);
        }
    }

    [Fact]
    public void A_binomial_coefficient_is_the_nearest_double()
    {
        BigInteger[] row = [1];
        for (int n = 0; n <= 300; n++, row = [1, .. row.Zip(row.Skip(1), BigInteger.Add), 1])
        {
            foreach (var (k, exact) in row.Index())
                AssertNear((double)exact, Operation.Binomial, n, k, units: exact < 1L << 53 ? 0 : 1);
        }

        AssertNear(double.PositiveInfinity, Operation.Binomial, 1e9, 5e8);
        AssertNear(0, Operation.Binomial, 3, 4);
        AssertNear(double.NaN, Operation.Binomial, 3.5, 1);
    }

    [Fact]
    public void Halves_round_away_from_zero()
    {
        double[] values = [.. Edges, 0.49999999999999994, 1.5, -2.5, 4503599627370497, 2251799813685248.5];
        Assert.All(values, x => Assert.Equal(Math.Round(x, MidpointRounding.AwayFromZero), WideMath.Round(new(x))[0]));
    }

    [Fact]
    public void An_interval_holds_all_that_a_function_gives()
    {
        Random random = new(2);
        Operation[] functions =
        [
            .. Enum.GetValues<Operation>()
                .Where(operation =>
                    operation.IsFunction() && operation is < Operation.Exponential or > Operation.DiscreteUniform
                ),
        ];
        for (int trial = 0; trial < 5 * Trials; trial++)
        {
            Operation function = functions[trial % functions.Length];
            double[][] values = [Three(), Three(), Three()];
            Interval[] ranges = Array.ConvertAll(values, each =>
                each.Select(Interval.Of).Aggregate((all, one) => all.Union(one))
            );
            double result = ScalarMath.Apply(function, values[0][0], values[1][0], values[2][0]);
            bool isRight = double.IsNaN(result)
                ? Interval.CanFail(function, ranges[0], ranges[1])
                : Interval.Of(function, ranges[0], ranges[1], ranges[2]) is var range
                    && range.Contains(result)
                    && (!range.IsWhole || double.IsInfinity(result) || Interval.Of(result).IsWhole);
            Assert.True(
                isRight,
                $"{function} of {values[0][0]} in {ranges[0]} and {values[1][0]} in {ranges[1]} is {result}"
            );
        }

        double[] Three() => random.GetItems(Edges, random.Next(1, 4));
    }

    private static void AssertNear(double expected, Operation function, double x, double y = 0, int units = 1)
    {
        double found = ScalarMath.Apply(function, x, y);
        double apart = (double)
            BigInteger.Abs(
                (BigInteger)BitConverter.DoubleToInt64Bits(found) - BitConverter.DoubleToInt64Bits(expected)
            );
        Assert.True(
            found.Equals(expected) || (apart <= units && !double.IsNaN(found)),
            $"{function}({x}, {y}) is {found}, not {expected}"
        );
    }
}
