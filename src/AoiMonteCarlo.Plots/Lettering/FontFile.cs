using System.Buffers.Binary;
using System.Numerics;
using System.Text;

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

/// <summary>Joins tables into a TrueType file, behind the directory that lists them.</summary>
internal static class FontFile
{
    /// <summary>1.0, with 16 bits after the point.</summary>
    public const int Version1 = 0x10000;

    private const int HeaderLength = 12;
    private const int EntryLength = 16;

    // A field this far into the head table brings the sum of the whole file to a fixed value.
    private const int AdjustmentPlace = 8;
    private const int WholeFileSum = unchecked((int)0xB1B0AFBA);

    /// <summary>The tags must be in order.</summary>
    public static byte[] Assemble((string Tag, FontTable Table)[] tables)
    {
        FontTable file = new FontTable().Longs(Version1).Shorts(tables.Length);
        file.Shorts(SearchFields(tables.Length, EntryLength));
        FontTable body = new();
        int bodyStart = HeaderLength + EntryLength * tables.Length;
        int headStart = 0;
        foreach ((string tag, FontTable table) in tables)
        {
            int start = bodyStart + body.Length;
            if (tag == "head")
                headStart = start;
            file.Bytes(Encoding.ASCII.GetBytes(tag)).Longs(table.Checksum, start, table.Length);
            body.Bytes(table.ToArray()).Padded();
        }

        byte[] bytes = file.Bytes(body.ToArray()).ToArray();
        int adjustment = unchecked(WholeFileSum - file.Checksum);
        BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(headStart + AdjustmentPlace), adjustment);
        return bytes;
    }

    /// <summary>The three fields that prepare a binary search of a sorted list.</summary>
    public static int[] SearchFields(int entries, int entryLength)
    {
        int levels = BitOperations.Log2((uint)entries);
        int searchRange = entryLength << levels;
        return [searchRange, levels, entryLength * entries - searchRange];
    }
}
