using System.Numerics;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Tests.Kernels;

public class NarrowArithmeticTests
{
    [Fact]
    public void Each_operation_equals_plain_arithmetic_in_every_lane()
    {
        Random random = new(1);
        short[] edges = [0, 1, -1, 255, 256, short.MaxValue, short.MinValue];
        short Any() => random.Next(2) == 0 ? edges[random.Next(edges.Length)] : (short)random.Next();
        for (int round = 0; round < 500; round++)
        {
            short[] a = [.. Enumerable.Range(0, Vector<short>.Count).Select(_ => Any())];
            short[] b = [.. a.Select(_ => Any())];
            Check(NarrowLanes.Add, (x, y) => x + y);
            Check(NarrowLanes.Multiply, (x, y) => x * y);
            Check(NarrowLanes.GreaterThan, (x, y) => x > y ? -1 : 0);
            Check(NarrowLanes.MultiplyHigh, (x, y) => (int)(((uint)(ushort)x * (ushort)y) >> 16));
            Check((x, _) => NarrowLanes.Join(NarrowLanes.Signed(x, 0), NarrowLanes.Unsigned(x, 1)), (x, _) => x);

            void Check(Func<Vector<int>, Vector<int>, Vector<int>> narrow, Func<int, int, int> plain) =>
                Assert.Equal(Packed([.. a.Zip(b, (x, y) => (short)plain(x, y))]), narrow(Packed(a), Packed(b)));
        }

        static Vector<int> Packed(short[] lanes) => Vector.AsVectorInt32(new Vector<short>(lanes));
    }

    [Fact]
    public void Fitted_ratios_decide_as_the_wide_products_do_on_both_sides_of_every_boundary()
    {
        Random random = new(2);
        float[] special = [1, 2, 0.5f, 256.25f, 256.24976f, 1.0000001f, 1f / 3, 40000, 1e28f];
        float Any() =>
            random.Next(4) == 0 ? special[random.Next(special.Length)] : MathF.Exp(12 * random.NextSingle() - 3);
        for (int round = 0; round < 300; round++)
        {
            float[] ratios = [Any(), Any()];
            NarrowRatios fit = NarrowRatios.Fit([x => ratios[0] * x, x => ratios[1] * x]);
            foreach ((int test, float ratio) in ratios.Index())
            {
                var cases =
                    from x in Enumerable.Range(0, 5000).Append(short.MaxValue)
                    let boundary = (int)Math.Min(ratio * x, fit.Reach)
                    from level in new[] { 0, boundary - 1, boundary, boundary + 1, fit.Reach }
                    where level >= 0 && level <= fit.Reach
                    let narrow = (level * fit.Factors[test]) >> 16 < Math.Min(x, fit.MostScaled) * fit.Scale
                    where narrow != level < ratio * x
                    select (ratio, x, level);
                Assert.Empty(cases);
            }
        }
    }

    [Theory]
    [InlineData(163.17f, 256.25f)]
    [InlineData(190.9f, 190.9f)]
    [InlineData(0.816f, 1.281f)]
    public void The_papers_boundaries_reach_past_its_queues(float low, float high) =>
        Assert.InRange(NarrowRatios.Fit([x => low * x, x => high * x]).Reach, 4 * Math.Max(low, 256), short.MaxValue);
}
