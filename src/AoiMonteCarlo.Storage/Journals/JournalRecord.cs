using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>The numbers are stored.</summary>
internal enum RecordKind : byte
{
    Manifest = 1,
    Point = 2,
}

/// <summary>One record of a journal: the payload's length, the kind, the payload, and a checksum of all that.</summary>
internal readonly ref struct JournalRecord(RecordKind kind, ReadOnlySpan<byte> payload)
{
    public const int LengthBytes = sizeof(int);

    private const int HeaderBytes = LengthBytes + sizeof(RecordKind);
    private const int ChecksumBytes = sizeof(ulong);

    // No point is this large, so such a length is damage, and no buffer is made for it.
    private const int LongestPayload = int.MaxValue / 2;

    /// <summary>What a journal begins with.</summary>
    public static ReadOnlySpan<byte> Magic => "aoimc journal 1\n"u8;

    public RecordKind Kind => kind;

    public ReadOnlySpan<byte> Payload { get; } = payload;

    /// <summary>False for a record that was cut short or changed.</summary>
    public bool IsWhole => !Payload.IsEmpty;

    public int Size => (int)SizeFor(Payload.Length);

    public static long SizeFor(int payloadLength) => (long)HeaderBytes + payloadLength + ChecksumBytes;

    /// <summary>The payload's length as the first bytes give it, or null if they are not all there.</summary>
    public static int? StatedLength(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.TryReadInt32LittleEndian(bytes, out int length) ? length : null;

    /// <summary>The size of the record that begins with these bytes, or 0 if none can.</summary>
    public static int StatedSize(ReadOnlySpan<byte> bytes) =>
        StatedLength(bytes) is > 0 and <= LongestPayload and int length ? (int)SizeFor(length) : 0;

    /// <summary>The record that these bytes begin with.</summary>
    public static JournalRecord Parse(ReadOnlySpan<byte> bytes)
    {
        int size = StatedSize(bytes);
        if (size == 0 || size > bytes.Length)
            return default;
        ReadOnlySpan<byte> covered = bytes[..(size - ChecksumBytes)];
        ulong checksum = BinaryPrimitives.ReadUInt64LittleEndian(bytes[covered.Length..]);
        return checksum == XxHash3.HashToUInt64(covered)
            ? new((RecordKind)bytes[LengthBytes], covered[HeaderBytes..])
            : default;
    }

    public void WriteTo(ArrayBufferWriter<byte> output)
    {
        Span<byte> bytes = output.GetSpan(Size);
        Span<byte> covered = bytes[..(Size - ChecksumBytes)];
        BinaryPrimitives.WriteInt32LittleEndian(covered, Payload.Length);
        covered[LengthBytes] = (byte)kind;
        Payload.CopyTo(covered[HeaderBytes..]);
        BinaryPrimitives.WriteUInt64LittleEndian(bytes[covered.Length..], XxHash3.HashToUInt64(covered));
        output.Advance(Size);
    }
}

/// <summary>Reads a journal's records at any offset, through a window that serves neighbours without a call.</summary>
internal sealed class RecordReader(Stream stream)
{
    // Dozens of points, which is as much as helps a scan.
    private const int ReadAhead = 1 << 16;

    // About one point. After a jump the next read may jump too, as when shards are interleaved.
    private const int ReadAheadAfterJump = 1 << 11;

    private readonly SafeFileHandle? _file = (stream as FileStream)?.SafeFileHandle;
    private byte[] _window = new byte[ReadAhead];
    private long _start;
    private long _end;

    /// <summary>It is valid until the next read.</summary>
    public JournalRecord At(long offset)
    {
        int size = JournalRecord.StatedSize(Bytes(offset, JournalRecord.LengthBytes));
        return size == 0 ? default : JournalRecord.Parse(Bytes(offset, size));
    }

    /// <summary>Fewer bytes come back where the file ends.</summary>
    public ReadOnlySpan<byte> Bytes(long offset, int length)
    {
        if (offset < _start || offset + length > _end)
            Fill(offset, length);
        return _window.AsSpan((int)(offset - _start), (int)Math.Min(length, _end - offset));
    }

    private void Fill(long offset, int length)
    {
        int ahead = offset >= _start && offset <= _end ? ReadAhead : ReadAheadAfterJump;
        int wanted = (int)Math.Clamp(stream.Length - offset, 0, Math.Max(length, ahead));
        if (_window.Length < wanted)
            _window = new byte[wanted];
        _start = _end = offset;
        for (int read = -1; read != 0 && _end < offset + wanted; _end += read)
            read = ReadAt(_end, _window.AsSpan((int)(_end - offset)..wanted));
    }

    /// <summary>It leaves the stream's position alone, so that several readers and a writer can share a file.</summary>
    private int ReadAt(long offset, Span<byte> into)
    {
        if (_file is not null)
            return RandomAccess.Read(_file, into, offset);
        ((MemoryStream)stream).GetBuffer().AsSpan((int)offset, into.Length).CopyTo(into);
        return into.Length;
    }
}
