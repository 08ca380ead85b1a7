namespace AoiMonteCarlo.Storage.Journals;

/// <summary>Reads a journal's records at any offset, through a window that serves neighbours without a call.</summary>
internal sealed class RecordReader(Stream stream)
{
    // Dozens of points, which is as much as helps a scan.
    private const int ReadAhead = 1 << 16;

    // About one point. After a jump the next read may jump too, as when shards are interleaved.
    private const int ReadAheadAfterJump = 1 << 11;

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
        stream.Position = _start = offset;
        _end = offset + stream.ReadAtLeast(_window.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
    }
}
