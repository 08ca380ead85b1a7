using System.Buffers;
using System.Collections.Concurrent;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Files;
using Microsoft.Win32.SafeHandles;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>The finished points of a run under way: a file of records that is only ever added to.</summary>
internal sealed class Journal : IDisposable
{
    public const string Suffix = ".partial";

    // Large enough that a write costs little beside the points in it.
    private const int FlushBytes = 1 << 20;

    // Some milliseconds of a workstation's shortest points.
    private const int MostBytesWaiting = 8 * FlushBytes;

    // A reader looks up so many points at a time, so that it seldom takes the lock.
    private const int PointsPerLookup = 1024;

    // The most work that a power cut may lose.
    private static readonly TimeSpan SyncInterval = TimeSpan.FromSeconds(1);

    private readonly Stream _stream;
    private readonly string? _path;
    private readonly Lock _lock = new();
    private readonly Dictionary<ulong, PointPlace> _points;
    private readonly ArrayBufferWriter<byte> _pending = new();
    private readonly List<ResultColumns> _columns;

    // Points that were added while another thread held the lock.
    private readonly ConcurrentQueue<EncodedPoint> _arrived = [];
    private long _arrivedBytes;
    private long _written;

    // Where the latest write would have ended. One that failed may have left the file at any length up to this.
    private long _attempted;

    private Timer? _timer;
    private bool _unsynced;
    private bool _refused;
    private IOException? _syncFailure;

    /// <summary>With no path, the journal is temporary and is never synced.</summary>
    private Journal(Stream stream, string? path, JournalContents contents)
    {
        _stream = stream;
        _path = path;
        _points = contents.Points;
        _columns = contents.Columns;
        _written = _attempted = contents.End;
        Manifest = contents.Manifest;
        IsDamaged = contents.IsDamaged;
    }

    /// <inheritdoc cref="JournalContents.Manifest"/>
    public Manifest? Manifest { get; private set; }

    public int Count => _points.Count;

    /// <inheritdoc cref="JournalContents.IsDamaged"/>
    public bool IsDamaged { get; }

    /// <summary>Where this thread encodes a point, outside the lock.</summary>
    [field: ThreadStatic]
    private static ArrayBufferWriter<byte> Payload
    {
        get => field ??= new();
        set;
    }

    private Func<Exception, IOException>? Explain { get; init; }

    private SafeFileHandle Handle => ((FileStream)_stream).SafeFileHandle;

    /// <summary>A journal that only puts a few points in order.</summary>
    public static Journal InMemory() => new(new MemoryStream(), path: null, new());

    /// <summary>The same for many points. The user never named its file, so a failure says what that is.</summary>
    public static Journal Temporary(string folder, string remedy)
    {
        string path = Path.Combine(folder, "aoimc-" + Path.GetRandomFileName());
        try
        {
            FileStream stream = new(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);

            // An open file outlives its name, and then not even a killed process leaves it behind.
            File.Delete(path);
            return new(stream, path: null, new()) { Explain = Explain };
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw Explain(problem);
        }

        IOException Explain(Exception problem)
        {
            string cause =
                !Directory.Exists(folder) ? "there is no such folder"
                : Disk.IsFull(problem) ? "its disk is full"
                : problem.GetBaseException().Message.TrimEnd('.');
            return new($"cannot keep the points in a temporary file in '{folder}': {cause}. {remedy}", problem);
        }
    }

    /// <summary>Where a result file's journal is: beside the file, unless format 1 left one beside a link.</summary>
    public static string PathFor(string result) =>
        File.Exists(result + Suffix) ? result + Suffix : FilePaths.ThroughLink(result) + Suffix;

    /// <summary>Others may read the file, and remove it, while it is open.</summary>
    public static FileStream OpenFile(string path, bool forWriting)
    {
        FileMode mode = forWriting ? FileMode.OpenOrCreate : FileMode.Open;
        FileAccess access = forWriting ? FileAccess.ReadWrite : FileAccess.Read;
        return new(path, mode, access, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
    }

    /// <inheritdoc cref="JournalContents.Scan"/>
    public static Journal Open(string path, bool forWriting)
    {
        FileStream stream = OpenFile(path, forWriting);
        try
        {
            return new(stream, path, JournalContents.Scan(stream, path));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>How many rows a point has here, or 0 if it is missing. No thread may be adding.</summary>
    public int RowsOf(ulong key, bool withReplicaValues) =>
        _points.TryGetValue(key, out PointPlace place) && (place.HasReplicaValues || !withReplicaValues)
            ? place.Rows
            : 0;

    /// <summary>Drops any torn end, records what is being run, and from then on writes to disk regularly.</summary>
    public void Begin(Manifest manifest)
    {
        Manifest = manifest;
        _columns.Add(manifest.Columns);
        _stream.SetLength(_written);
        if (_written == 0)
            _pending.Write(JournalRecord.Magic);
        if (_path is null)
            return;
        const UnixFileMode resumable = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Permissions.Copy(FilePaths.ThroughLink(_path[..^Suffix.Length]), Handle, adding: resumable);
        JournalContents.RecordOf(manifest).WriteTo(_pending);
        Flush();

        // A disk that takes nothing is found out before any work.
        Sync();
        Disk.SyncFolderOf(_path);
        _timer = new(_ => FlushInBackground(), null, SyncInterval, SyncInterval);
    }

    /// <summary>Any thread may call this. It waits for another only if the disk has fallen behind.</summary>
    public void Add(PointResult point)
    {
        ArrayBufferWriter<byte> payload = Payload;
        payload.ResetWrittenCount();
        PointCodec.Encode(point with { Rows = _columns[^1].Adopt(point.Rows) }, payload);
        PointPlace place = new(Offset: 0, point.Rows.Length, point.ReplicaValues is not null, _columns.Count - 1);
        _arrived.Enqueue(new(point.Key, place, payload.WrittenSpan.ToArray()));
        long waiting = Interlocked.Add(ref _arrivedBytes, payload.WrittenCount);

        // A point with every replica's values can be huge, and each thread would keep room for it.
        if (payload.Capacity > FlushBytes)
            Payload = new();

        if (waiting > MostBytesWaiting)
            _lock.Enter();
        else if (!_lock.TryEnter())
            return;
        try
        {
            TakeArrived();
            if (_pending.WrittenCount >= FlushBytes || _refused)
                Flush();
            ThrowIfSyncFailed();
        }
        finally
        {
            _lock.Exit();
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

    /// <summary>Points that are here, with their formulas, once writing has begun. Any threads may read.</summary>
    public IEnumerable<PointResult> Read(IEnumerable<PointKey> points, PointFormulas formulas)
    {
        RecordReader reader = new(_stream);
        PointCodec codec = new();
        foreach ((PointKey point, PointPlace place) in points.Chunk(PointsPerLookup).SelectMany(Locate))
        {
            ResultColumns columns = _columns[place.Manifest];
            PointResult read = codec.Read(reader.At(place.Offset), point.Key, columns, _columns[^1], _path);
            yield return read with
            {
                Rows = formulas.AddTo(read.Rows, point),
            };
        }
    }

    public void Dispose()
    {
        StopTimer();
        lock (_lock)
            _stream.Dispose();
    }

    /// <summary>Where the points lie in the stream, to which any that still wait are written.</summary>
    private (PointKey, PointPlace)[] Locate(PointKey[] points)
    {
        lock (_lock)
        {
            TakeArrived();
            (PointKey, PointPlace Place)[] found = Array.ConvertAll(points, point => (point, _points[point.Key]));
            if (Array.Exists(found, point => point.Place.Offset >= _written))
                Flush();
            return found;
        }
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

    private void TakeArrived()
    {
        // Other threads may go on adding, and this one must not stay for ever.
        for (int left = _arrived.Count; left > 0 && _arrived.TryDequeue(out EncodedPoint point); left--)
        {
            _points[point.Key] = point.Place with { Offset = _written + _pending.WrittenCount };
            new JournalRecord(RecordKind.Point, point.Payload).WriteTo(_pending);
            Interlocked.Add(ref _arrivedBytes, -point.Payload.Length);
        }
    }

    private void Flush()
    {
        TakeArrived();
        if (_pending.WrittenCount == 0)
            return;

        // A run that took over the lock has added its own records, and this one must not write over them.
        long length = _stream.Length;
        if (length < _written || length > _attempted)
            throw new IOException($"'{_path}' was changed while it was being written, perhaps by another run");
        _attempted = _written + _pending.WrittenCount;
        try
        {
            _stream.Position = _written;
            _stream.Write(_pending.WrittenSpan);
        }
        catch (Exception problem) when (Disk.IsTooLarge(problem))
        {
            throw new IOException(Disk.TooLarge, problem);
        }
        catch (IOException problem) when (Explain is not null)
        {
            throw Explain(problem);
        }

        _written += _pending.WrittenCount;
        _pending.ResetWrittenCount();
        _unsynced = true;
        _refused = false;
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

    private readonly record struct EncodedPoint(ulong Key, PointPlace Place, byte[] Payload);
}
