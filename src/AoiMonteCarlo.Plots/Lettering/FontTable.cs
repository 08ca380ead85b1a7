using System.Buffers.Binary;

namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>The bytes of one table of a font, whose numbers are all big-endian.</summary>
internal sealed class FontTable
{
    private const int WordLength = 4;

    private readonly List<byte> _bytes = [];

    public int Length => _bytes.Count;

    /// <summary>The sum of the 32-bit words.</summary>
    public int Checksum => _bytes.Chunk(WordLength).Aggregate(0, (sum, word) => unchecked(sum + ReadWord(word)));

    public FontTable Bytes(IEnumerable<byte> bytes)
    {
        _bytes.AddRange(bytes);
        return this;
    }

    public FontTable Shorts(params IEnumerable<int> values) =>
        Bytes(values.SelectMany(value => new[] { (byte)(value >> 8), (byte)value }));

    public FontTable Longs(params IEnumerable<int> values) =>
        Shorts(values.SelectMany(value => new[] { value >> 16, value }));

    public FontTable Zeros(int bytes) => Bytes(new byte[bytes]);

    /// <summary>Fills up to a whole word.</summary>
    public FontTable Padded() => Zeros(-Length & (WordLength - 1));

    public byte[] ToArray() => [.. _bytes];

    /// <summary>A last word that is short counts as if filled with zeros.</summary>
    private static int ReadWord(byte[] word) => BinaryPrimitives.ReadInt32BigEndian([.. word, 0, 0, 0]);
}
