using System.Buffers.Binary;

namespace AoiMonteCarlo.Plots.Lettering;

/// <summary>The bytes of one table of a font, whose numbers are all big-endian.</summary>
internal sealed class FontTable
{
    private readonly List<byte> _bytes = [];

    public int Length => _bytes.Count;

    /// <summary>The sum of the 32-bit words.</summary>
    public int Checksum =>
        ToArray()
            .Chunk(4)
            .Aggregate(0, (sum, word) => unchecked(sum + BinaryPrimitives.ReadInt32BigEndian([.. word, 0, 0, 0])));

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
    public FontTable Padded() => Zeros(-Length & 3);

    public byte[] ToArray() => [.. _bytes];
}
