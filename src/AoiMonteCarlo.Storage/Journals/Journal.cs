using System.Buffers;
using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text.Json;
using System.Text.Json.Serialization;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Tables;
using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>
/// The finished points of a run under way: a file that is only ever added to. Each record has a length and a checksum,
/// so whatever a crash cut short is found and dropped.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const string Suffix = ".partial";

    private const byte ManifestRecord = 1,
        PointRecord = 2;
    private const int Frame = 13,
        FlushBytes = 1 << 20;

    private readonly Stream _stream;
    private readonly string? _path;
    private readonly Lock _lock = new();
    private readonly Dictionary<ulong, (long Offset, bool HasReplicaValues)> _points = [];
    private readonly ArrayBufferWriter<byte> _pending = new(),
        _record = new();
    private byte[] _window = new byte[1 << 16];
    private long _written,
        _windowStart,
        _windowEnd;
    private PointCodec? _codec;
    private Timer? _timer;
    private bool _unsynced,
        _refused;
    private IOException? _syncFailure;

    /// <summary>With no path, the journal is temporary and is never synced.</summary>
    private Journal(Stream stream, string? path) => (_stream, _path) = (stream, path);

    /// <summary>Null if the run was stopped before it could write one.</summary>
    public Manifest? Manifest { get; private set; }

    public int Count => _points.Count;

    /// <summary>
    /// Whether reading stopped at a record that is all there and yet wrong, which no mere crash leaves.
    /// </summary>
    public bool IsDamaged { get; private set; }

    private SafeFileHandle Handle => ((FileStream)_stream).SafeFileHandle;

    private static ReadOnlySpan<byte> Magic => "aoimc journal 1\n"u8;

    /// <summary>A journal that only puts points in order, in a folder or else in memory.</summary>
    public static Journal Temporary(string? folder)
    {
        if (folder is null)
            return new(new MemoryStream(), path: null);
        string path = Path.Combine(folder, "aoimc-" + Path.GetRandomFileName());
        FileStream stream = new(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);

        // An open file outlives its name, and then not even a killed process leaves it behind.
        File.Delete(path);
        return new(stream, path: null);
    }

    /// <summary>
    /// Where a result file's journal is: beside the file, unless format 1 left one beside a link to it.
    /// </summary>
    public static string PathFor(string result) =>
        File.Exists(result + Suffix) ? result + Suffix : FilePaths.ThroughLink(result) + Suffix;

    /// <summary>Reads what is there and changes nothing. It may be opened while a run adds to it.</summary>
    public static Journal Open(string path, bool forWriting)
    {
        FileStream stream = new(
            path,
            forWriting ? FileMode.OpenOrCreate : FileMode.Open,
            forWriting ? FileAccess.ReadWrite : FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0
        );
        Journal journal = new(stream, path);
        try
        {
            journal.Scan(path);
            return journal;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public bool Has(ulong key, bool withReplicaValues)
    {
        lock (_lock)
            return _points.TryGetValue(key, out (long, bool HasReplicaValues) point)
                && (point.HasReplicaValues || !withReplicaValues);
    }

    /// <summary>Drops any torn end, records what is being run, and from then on writes to disk every second.</summary>
    public void Begin(Manifest manifest)
    {
        (Manifest, _windowEnd) = (manifest, 0);
        _stream.SetLength(_written);
        if (_written == 0)
            _pending.Write(Magic);
        if (_path is null)
            return;
        const UnixFileMode resumable = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Permissions.Copy(FilePaths.ThroughLink(_path[..^Suffix.Length]), Handle, adding: resumable);
        AddRecord(
            ManifestRecord,
            JsonSerializer.SerializeToUtf8Bytes(Metadata.Write(manifest), JournalJson.Default.DictionaryStringString)
        );
        Flush();
        // A disk that takes nothing is found out before any work.
        Sync();
        Disk.SyncFolderOf(_path);
        _timer = new(_ => FlushInBackground(), null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));
    }

    public void Add(PointResult point)
    {
        lock (_lock)
        {
            _record.ResetWrittenCount();
            PointCodec.Encode(point, _record);
            _points[point.Key] = (_written + _pending.WrittenCount, point.ReplicaValues is not null);
            AddRecord(PointRecord, _record.WrittenSpan);
            if (_pending.WrittenCount >= FlushBytes || _refused)
                Flush();
            ThrowIfSyncFailed();
        }
    }

    /// <summary>Ends the writing. It throws if the disk refused any of it.</summary>
    public void End()
    {
        StopTimer();
        lock (_lock)
            Flush();
        Sync();
        ThrowIfSyncFailed();
    }

    public PointResult Read(ulong key)
    {
        lock (_lock)
            return (_codec ??= new(Manifest!.Columns)).Decode(ReadRecord(_points[key].Offset, out _));
    }

    public void Dispose()
    {
        StopTimer();
        lock (_lock)
            _stream.Dispose();
    }

    /// <summary>Waits for a sync that is under way, whose failure would otherwise be missed.</summary>
    private void StopTimer() => Interlocked.Exchange(ref _timer, null)?.DisposeAsync().AsTask().Wait();

    private void Sync()
    {
        try
        {
            if (_path is not null && Interlocked.Exchange(ref _unsynced, false))
                Disk.Sync(Handle, _path);
        }
        catch (IOException problem)
        {
            // The system reports lost writes only once, so a later sync that succeeds proves nothing.
            _syncFailure = problem;
            throw;
        }
    }

    private void ThrowIfSyncFailed()
    {
        if (_syncFailure is IOException failure)
            throw new IOException(failure.Message, failure);
    }

    private void AddRecord(byte kind, ReadOnlySpan<byte> payload)
    {
        Span<byte> record = _pending.GetSpan(payload.Length + Frame);
        BinaryPrimitives.WriteInt32LittleEndian(record, payload.Length);
        record[4] = kind;
        payload.CopyTo(record[5..]);
        BinaryPrimitives.WriteUInt64LittleEndian(
            record[(5 + payload.Length)..],
            XxHash3.HashToUInt64(record[..(5 + payload.Length)])
        );
        _pending.Advance(payload.Length + Frame);
    }

    private void Flush()
    {
        try
        {
            if (_pending.WrittenCount > 0)
            {
                _stream.Position = _written;
                _stream.Write(_pending.WrittenSpan);
                (_written, _unsynced, _refused) = (_written + _pending.WrittenCount, true, false);
                _pending.ResetWrittenCount();
            }
        }
        catch (ArgumentOutOfRangeException problem)
        {
            // This is how the runtime reports a limit on file size.
            throw new IOException("The file is larger than the system allows.", problem);
        }
    }

    private void FlushInBackground()
    {
        try
        {
            lock (_lock)
                Flush();

            // Outside the lock, so that no worker waits for the disk.
            Sync();
        }
        catch (IOException)
        {
            // The next point tries again on its own thread, and ends the run if the disk still refuses.
            _refused = true;
        }
    }

    private void Scan(string path)
    {
        ReadOnlySpan<byte> start = Bytes(0, Magic.Length);
        if (!Magic.StartsWith(start) && start.ContainsAnyExcept((byte)0))
            throw new ExperimentException(
                $"'{path}' is not an unfinished run that this release can read. A run with --overwrite replaces it."
            );
        if (!start.SequenceEqual(Magic))
            return;
        _written = Magic.Length;
        // A run may be adding to the file, and a record that was not whole a moment ago is no damage.
        long lengthAtStart = _stream.Length;
        while (ReadRecord(_written, out byte kind) is { IsEmpty: false } payload)
        {
            if (kind == ManifestRecord)
            {
                Manifest = Metadata.Read(
                    JsonSerializer.Deserialize(payload, JournalJson.Default.DictionaryStringString)!,
                    path
                );
            }
            else
            {
                (ulong key, bool hasReplicaValues) = PointCodec.Peek(payload);
                _points[key] = (_written, hasReplicaValues);
            }

            _written += payload.Length + Frame;
        }
        IsDamaged =
            BinaryPrimitives.TryReadInt32LittleEndian(Bytes(_written, 4), out int length)
            && _written + length + Frame <= lengthAtStart;
    }

    /// <summary>A record's payload, or nothing if it is not whole.</summary>
    private ReadOnlySpan<byte> ReadRecord(long offset, out byte kind)
    {
        kind = 0;
        if (
            !BinaryPrimitives.TryReadInt32LittleEndian(Bytes(offset, 4), out int length)
            || length is <= 0 or > int.MaxValue / 2
        )
            return [];
        ReadOnlySpan<byte> record = Bytes(offset, length + Frame);
        if (
            record.Length < length + Frame
            || BinaryPrimitives.ReadUInt64LittleEndian(record[^8..]) != XxHash3.HashToUInt64(record[..^8])
        )
            return [];
        kind = record[4];
        return record[5..^8];
    }

    private ReadOnlySpan<byte> Bytes(long offset, int length)
    {
        if (offset >= _written && _pending.WrittenCount > 0)
            return _pending.WrittenSpan.Slice((int)(offset - _written), length);
        if (offset < _windowStart || offset + length > _windowEnd)
        {
            // A read that jumps takes little, since the next may jump too, as when shards are interleaved.
            int ahead = offset >= _windowStart && offset <= _windowEnd ? 1 << 16 : 1 << 11;
            int wanted = (int)Math.Clamp(_stream.Length - offset, 0, Math.Max(length, ahead));
            if (_window.Length < wanted)
                _window = new byte[wanted];
            _stream.Position = _windowStart = offset;
            _windowEnd = offset + _stream.ReadAtLeast(_window.AsSpan(0, wanted), wanted, throwOnEndOfStream: false);
        }

        return _window.AsSpan((int)(offset - _windowStart), (int)Math.Min(length, _windowEnd - offset));
    }
}

[JsonSerializable(typeof(Dictionary<string, string>))]
internal sealed partial class JournalJson : JsonSerializerContext;
