using System.Globalization;
using System.IO.Hashing;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Grids;

/// <summary>
/// Part <see cref="Number"/> of <see cref="Of"/>, from 1. Each run of <see cref="Of"/> neighbouring points, which cost
/// much the same, is dealt one to each shard. A hash turns each deal, so no shard keeps getting the dear end of an axis.
/// </summary>
internal readonly record struct Shard(int Number, int Of)
{
    public const int Most = 100_000;

    public static Shard Whole => new(1, 1);

    public static Shard Parse(string text)
    {
        string[] parts = text.Split('/', StringSplitOptions.TrimEntries);
        return
            parts.Length == 2
            && int.TryParse(parts[0], CultureInfo.InvariantCulture, out int number)
            && int.TryParse(parts[1], CultureInfo.InvariantCulture, out int of)
            && number >= 1
            && number <= of
            && of <= Most
            ? new(number, of)
            : throw new ExperimentException(
                $"shard: '{Names.Clip(text)}' is not allowed. It takes I/N, with I from 1 to N and N at most {Most}.",
                "shard"
            );
    }

    /// <summary>The shard's places in a grid of so many points, in order. Stored shards rely on this never changing.</summary>
    public IEnumerable<long> Indices(long points)
    {
        for (long deal = 0; deal * Of < points; deal++)
        {
            long index =
                deal * Of
                + (Number - 1 + XxHash32.HashToUInt32([(byte)deal, (byte)(deal >> 8), (byte)(deal >> 16)])) % Of;
            if (index < points)
                yield return index;
        }
    }

    public override string ToString() => $"{Numbers.Text(Number)}/{Numbers.Text(Of)}";
}
