using System.Globalization;
using System.Numerics;
using AoiMonteCarlo.Numerics;
using ChiSquared = MathNet.Numerics.Distributions.ChiSquared;

namespace AoiMonteCarlo.Tests.Kernels;

public class GeneratorTests
{
    // The chance, in each tail, that uniform draws fail a chi-squared test.
    private const double FalseAlarm = 1e-4;

    private static readonly int Lanes = Vector<int>.Count;

    [Fact]
    public void Every_lane_gives_the_known_answers_of_the_state_1_2_3_4()
    {
        UInt128 known = new((4UL << 32) | 3, (2UL << 32) | 1);
        string[] lines = File.ReadAllLines(Repository.Data("xoshiro128plusplus.txt"));
        uint[] answers = [.. lines.Select(line => uint.Parse(line, CultureInfo.InvariantCulture))];
        for (int lane = 0; lane < Lanes; lane++)
        {
            XoshiroWide generator = Generator(other => other == lane ? known : UInt128.MaxValue - (uint)other);
            uint[] drawn = [.. answers.Select(_ => (uint)generator.Next()[lane])];
            Assert.Equal(answers, drawn);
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
        const int pairs = 1 << 18;
        const int bits = 5;
        const int side = 1 << bits;
        static int Top(int draw) => draw >>> (32 - bits);
        static int Bottom(int draw) => draw & (side - 1);

        XoshiroWide first = EveryOtherReplica(seed: 1, firstReplica: 1, purpose: 0);
        XoshiroWide second = EveryOtherReplica(1 + seeds, 1 + replicas, purposes);
        int[] high = new int[side * side];
        int[] low = new int[side * side];
        for (int i = 0; i < pairs / Lanes; i++)
        {
            Vector<int> x = first.Next();
            Vector<int> y = lag > 0 ? first.Next() : second.Next();
            for (int lane = 0; lane < Lanes; lane++)
            {
                high[Top(x[lane]) * side + Top(y[lane])]++;
                low[Bottom(x[lane]) * side + Bottom(y[lane])]++;
            }
        }

        const double expected = (double)pairs / (side * side);
        Assert.All([high, low], counts =>
        {
            double chiSquared = counts.Sum(count => Math.Pow(count - expected, 2) / expected);
            Assert.InRange(ChiSquared.CDF(side * side - 1, chiSquared), FalseAlarm, 1 - FalseAlarm);
        });
    }

    [Fact]
    public void Probabilities_0_and_1_are_exact_and_the_rest_resolve_to_32_bits()
    {
        Assert.True(DrawRange.WithProbability(0).IsNever);
        Assert.True(DrawRange.WithProbability(1).IsAlways);
        DrawRange narrower = DrawRange.WithProbability(0.7);
        DrawRange wider = DrawRange.WithProbability(0.7 + Math.Pow(2, -32));
        Assert.Equal(1, wider.Width - narrower.Width);
    }

    [Fact]
    public void A_fading_gain_is_minus_the_logarithm_of_its_draw()
    {
        // The gain is a float, whose relative step is 1.2e-7.
        const double rounding = 2e-7;
        Random random = new(1);
        var drawsOfEverySize = Enumerable.Range(0, 20_000).Select(i => (uint)random.NextInt64(1L << 32) >> (i % 32));
        foreach (uint draw in drawsOfEverySize.Append(uint.MaxValue))
        {
            double exact = -Math.Log(((draw >> 1) + 0.5) / (1L << 31));
            float gain = Exponential.FromDraw(new Vector<int>((int)draw))[Lanes - 1];
            Assert.Equal(exact, gain, rounding * (1 + exact));
        }
    }

    private static XoshiroWide Generator(Func<int, UInt128> stateOfLane) =>
        new([.. Enumerable.Range(0, Lanes).Select(stateOfLane)]);

    private static XoshiroWide EveryOtherReplica(int seed, int firstReplica, int purpose)
    {
        StreamId stream = new((Purpose)purpose);
        return Generator(lane => stream.InitialState(new(seed), firstReplica + 2 * lane, Phase.Measure));
    }
}
