using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Tests.Statistics;

public class MaximaTests
{
    private const int Replicas = 4000;

    // The L-moment estimate of a scale has about this relative error.
    private static readonly double Error = 0.9 / Math.Sqrt(Replicas);

    [Fact]
    public void An_exponential_tail_gives_its_scale_and_how_often_a_level_is_passed()
    {
        double[] largest = Largest(uniform => -3 * Math.Log(uniform));
        Maxima maxima = new(largest);

        Assert.Equal(3, maxima.Scale, 4 * 3 * Error);
        int passed = largest.Count(value => value > maxima.Median + 4 * 3);
        Assert.Equal(maxima.Exceeding(scales: 4), passed, 4 * Math.Sqrt(passed));
    }

    [Theory]
    [InlineData(0.8)]
    [InlineData(2.5)]
    public void A_power_law_gives_its_index(double index)
    {
        var (ofAll, ofTop) = new Maxima(Largest(uniform => 7 + Math.Pow(uniform, -1 / index))).TailIndex(origin: 7);

        Assert.Equal(index, ofAll, 4 * index * Error);

        // Hill's estimate rests on a quarter of the maxima, which are a few percent short of a pure power law.
        Assert.Equal(index, ofTop, 0.2 * index);
    }

    private static double[] Largest(Func<double, double> draw)
    {
        Random random = new(1);
        return
        [
            .. Enumerable.Range(0, Replicas).Select(_ => Enumerable.Range(0, 100).Max(_ => draw(random.NextDouble()))),
        ];
    }
}
