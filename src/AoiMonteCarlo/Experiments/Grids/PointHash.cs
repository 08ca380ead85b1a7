using System.Buffers.Binary;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>The identity of a point. Stored files rely on every byte that goes into it.</summary>
internal sealed class PointHash
{
    // Any name fits in this. A formula may not.
    private const int MostOnStack = 512;

    private readonly XxHash64 _model = new();

    /// <summary>The <c>point</c> string. The letter keeps readers from taking the hash for a number.</summary>
    public string Id => "p" + _model.GetCurrentHashAsUInt64().ToString("x16", CultureInfo.InvariantCulture);

    /// <summary>Adds the name, a zero byte and the value.</summary>
    public void Add(string name, double value)
    {
        int most = Encoding.UTF8.GetMaxByteCount(name.Length) + 1 + sizeof(double);
        Span<byte> bytes = most <= MostOnStack ? stackalloc byte[most] : new byte[most];
        int valueAt = Encoding.UTF8.GetBytes(name, bytes) + 1;
        BinaryPrimitives.WriteDoubleLittleEndian(bytes[valueAt..], value);
        _model.Append(bytes[..(valueAt + sizeof(double))]);
    }

    /// <summary>A whole number goes in as text, since a seed outgrows a double.</summary>
    public void Add(string name, Value value) =>
        Add($"{name} {value.Word ?? Numbers.Text(value.Whole)}", value.Word is null ? value.Number : 0);

    /// <summary>Tells apart the runs of one model too.</summary>
    public ulong Key(long seed, long slots, bool startsLoaded)
    {
        Span<byte> bytes = stackalloc byte[3 * sizeof(long) + 1];
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, _model.GetCurrentHashAsUInt64());
        BinaryPrimitives.WriteInt64LittleEndian(bytes[sizeof(long)..], seed);
        BinaryPrimitives.WriteInt64LittleEndian(bytes[(2 * sizeof(long))..], slots);
        bytes[^1] = startsLoaded ? (byte)1 : (byte)0;
        return XxHash64.HashToUInt64(bytes);
    }
}
