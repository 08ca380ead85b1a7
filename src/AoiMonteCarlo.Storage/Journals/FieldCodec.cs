using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>A point's numbers and texts as bytes. Each read takes its field off the front of the bytes.</summary>
internal sealed class FieldCodec
{
    private const long NullWhole = -1;

    // Stands in place of a text's length.
    private const byte NullText = byte.MaxValue;

    private const int FlagsPerByte = 8;

    // Every point repeats the same few names.
    private readonly Dictionary<string, string> _names = [];

    public static void WriteWhole(ArrayBufferWriter<byte> to, long? value)
    {
        BinaryPrimitives.WriteInt64LittleEndian(to.GetSpan(sizeof(long)), value ?? NullWhole);
        to.Advance(sizeof(long));
    }

    public static long? ReadWhole(ref ReadOnlySpan<byte> bytes)
    {
        long value = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        bytes = bytes[sizeof(long)..];
        return value < 0 ? null : value;
    }

    /// <summary>Each eight values are a byte of flags and then those that are not NaN.</summary>
    public static void WriteReals(ArrayBufferWriter<byte> to, ReadOnlySpan<double> values)
    {
        // A whole byte of flags for each value is more than enough.
        Span<byte> bytes = to.GetSpan((sizeof(double) + 1) * values.Length);
        int length = 0;
        int flagsAt = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (i % FlagsPerByte == 0)
            {
                flagsAt = length++;
                bytes[flagsAt] = 0;
            }
            if (double.IsNaN(values[i]))
                continue;
            bytes[flagsAt] |= (byte)(1 << (i % FlagsPerByte));
            BinaryPrimitives.WriteDoubleLittleEndian(bytes[length..], values[i]);
            length += sizeof(double);
        }

        to.Advance(length);
    }

    public static void ReadReals(ref ReadOnlySpan<byte> bytes, scoped Span<double> values)
    {
        int length = 0;
        int flags = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (i % FlagsPerByte == 0)
                flags = bytes[length++];
            if ((flags & 1) == 0)
            {
                values[i] = double.NaN;
            }
            else
            {
                values[i] = BinaryPrimitives.ReadDoubleLittleEndian(bytes[length..]);
                length += sizeof(double);
            }
            flags >>= 1;
        }

        bytes = bytes[length..];
    }

    /// <summary>A byte of length and then UTF-8. The rule for names keeps each under 255 bytes.</summary>
    public static void WriteText(ArrayBufferWriter<byte> to, string? text)
    {
        Span<byte> bytes = to.GetSpan(NullText)[..NullText];
        int length = Encoding.UTF8.GetBytes(text, bytes[1..]);
        bytes[0] = text is null ? NullText : (byte)length;
        to.Advance(length + 1);
    }

    /// <summary>The bytes of a text that begins with this one.</summary>
    public static int TextLength(byte first) => first == NullText ? 1 : 1 + first;

    public static void WriteLongText(ArrayBufferWriter<byte> to, string? text)
    {
        WriteWhole(to, text is null ? null : Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, to);
    }

    public static string? ReadLongText(ref ReadOnlySpan<byte> bytes)
    {
        if ((int?)ReadWhole(ref bytes) is not int length)
            return null;

        string text = Encoding.UTF8.GetString(bytes[..length]);
        bytes = bytes[length..];
        return text;
    }

    /// <summary>A text that is <paramref name="shared"/> is made once, however often it comes.</summary>
    public string? ReadText(ref ReadOnlySpan<byte> bytes, bool shared = true)
    {
        int length = bytes[0];
        bytes = bytes[1..];
        if (length == NullText)
            return null;
        Span<char> letters = stackalloc char[length];
        int count = Encoding.UTF8.GetChars(bytes[..length], letters);
        bytes = bytes[length..];
        return shared ? Shared(letters[..count]) : new(letters[..count]);
    }

    private string Shared(ReadOnlySpan<char> letters)
    {
        if (_names.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(letters, out string? known))
            return known;
        string name = new(letters);
        _names.Add(name, name);
        return name;
    }
}
