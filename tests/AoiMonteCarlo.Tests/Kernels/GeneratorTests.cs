using System.Globalization;
using System.Numerics;
using AoiMonteCarlo.Randomness;
using ChiSquared = MathNet.Numerics.Distributions.ChiSquared;

namespace AoiMonteCarlo.Tests.Kernels;

public class GeneratorTests
{
    private static readonly int Lanes = Vector<int>.Count;

    [Fact]
    public void Every_lane_gives_the_known_answers_of_the_state_1_2_3_4()
    {
        UInt128 known = new((4UL << 32) | 3, (2UL << 32) | 1);
        uint[] answers =
        [
            .. File.ReadAllLines(Repository.Data("xoshiro128plusplus.txt"))
                .Select(line => uint.Parse(line, CultureInfo.InvariantCulture)),
        ];
        for (int lane = 0; lane < Lanes; lane++)
        {
            XoshiroWide generator = new([
                .. Enumerable.Range(0, Lanes).Select(other => other == lane ? known : UInt128.MaxValue - (uint)other),
            ]);
            Assert.Equal(answers, answers.Select(_ => (uint)generator.Next()[lane]).ToArray());
        }
    }

    [Fact]
    public void No_two_seeds_replicas_phases_or_purposes_share_a_state()
    {
        var states = (
            from seed in new[] { 1L, 2, long.MaxValue }
            from replica in Enumerable.Range(1, 500)
            from phase in Enum.GetValues<Phase>()
            from purpose in Enum.GetValues<Purpose>()
            select new StreamId(purpose).InitialState(new(seed), replica, phase)
        ).ToList();
        Assert.Equal(states.Count, states.Distinct().Count());
    }

    [Theory]
    [InlineData(0, 0, 0, 1)]
    [InlineData(0, 1, 0, 0)]
    [InlineData(1, 0, 0, 0)]
    [InlineData(0, 0, 1, 0)]
    public void Draws_are_uniform_in_pairs_along_a_stream_and_across_replicas_seeds_and_purposes(
        int seeds,
        int replicas,
        int purposes,
        int lag
    )
    {
        const int pairs = 1 << 18,
            side = 32;
        XoshiroWide Streams(int seed, int replica, int purpose) =>
            new([
                .. Enumerable
                    .Range(0, Lanes)
                    .Select(lane =>
                        new StreamId((Purpose)purpose).InitialState(new(seed), replica + 2 * lane, Phase.Measure)
                    ),
            ]);
        XoshiroWide first = Streams(1, 1, 0),
            second = Streams(1 + seeds, 1 + replicas, purposes);
        int[] high = new int[side * side],
            low = new int[side * side];
        for (int i = 0; i < pairs / Lanes; i++)
        {
            Vector<int> x = first.Next(),
                y = lag > 0 ? first.Next() : second.Next();
            for (int lane = 0; lane < Lanes; lane++)
            {
                high[(x[lane] >>> 27) * side + (y[lane] >>> 27)]++;
                low[(x[lane] & 31) * side + (y[lane] & 31)]++;
            }
        }

        const double expected = (double)pairs / (side * side);
        Assert.All([high, low], counts =>
            Assert.InRange(
                ChiSquared.CDF(side * side - 1, counts.Sum(count => Math.Pow(count - expected, 2) / expected)),
                1e-4,
                1 - 1e-4
            )
        );
    }

    [Fact]
    public void Probabilities_0_and_1_are_exact_and_the_rest_resolve_to_32_bits()
    {
        Assert.True(DrawRange.WithProbability(0).IsNever);
        Assert.True(DrawRange.WithProbability(1).IsAlways);
        Assert.Equal(1, DrawRange.WithProbability(0.7 + Math.Pow(2, -32)).Width - DrawRange.WithProbability(0.7).Width);
    }

    [Fact]
    public void A_fading_gain_is_minus_the_logarithm_of_its_draw()
    {
        Random random = new(1);
        foreach (
            uint draw in Enumerable
                .Range(0, 20_000)
                .Select(i => (uint)random.NextInt64(1L << 32) >> (i % 32))
                .Append(uint.MaxValue)
        )
        {
            double exact = -Math.Log(((draw >> 1) + 0.5) / 2147483648.0);
            Assert.Equal(exact, Exponential.FromDraw(new Vector<int>((int)draw))[Lanes - 1], 2e-7 * (1 + exact));
        }
    }
}
