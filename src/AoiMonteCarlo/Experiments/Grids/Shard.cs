using System.Globalization;
using System.IO.Hashing;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Part <see cref="Number"/> of <see cref="Of"/>, from 1. Each run of <see cref="Of"/> neighbouring points, which cost
/// much the same, is dealt one to each shard. A hash turns each deal, so no shard always gets an axis's dear end.
/// </summary>
internal readonly record struct Shard(int Number, int Of)
{
    /// <summary>A hundred times what Slurm takes as one job array by default.</summary>
    public const int Most = 100_000;

    public static Shard Whole => new(1, 1);

    public static Shard Parse(string text)
    {
        string[] parts = text.Split('/', StringSplitOptions.TrimEntries);
        (int number, int of) = parts is [string first, string second] ? (Read(first), Read(second)) : (0, 0);
        if (number >= 1 && number <= of && of <= Most)
            return new(number, of);
        throw ExperimentException.About(
            "shard",
            $"'{Names.Clip(text)}' is not allowed. It takes I/N, with I from 1 to N and N at most {Most}."
        );

        static int Read(string part) => int.TryParse(part, CultureInfo.InvariantCulture, out int value) ? value : 0;
    }

    /// <summary>
    /// The shard's places in a grid of so many points, in order. Stored shards rely on this never changing.
    /// </summary>
    public IEnumerable<long> Indices(long points)
    {
        for (long deal = 0; deal * Of < points; deal++)
        {
            uint turn = XxHash32.HashToUInt32([(byte)deal, (byte)(deal >> 8), (byte)(deal >> 16)]);
            long index = deal * Of + (Number - 1 + turn) % Of;
            if (index < points)
                yield return index;
        }
    }

    public override string ToString() => $"{Numbers.Text(Number)}/{Numbers.Text(Of)}";
}
