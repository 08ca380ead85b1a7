using System.IO.Hashing;

namespace AoiMonteCarlo.Storage.Tables;

internal enum ChecksumState
{
    /// <summary>The file is of format 1, or another program wrote it.</summary>
    Absent,
    Whole,
    Broken,
}

/// <summary>
/// A checksum of all the bytes of a Parquet file. It stands between the file's magic number and its first page, where
/// no reader looks. So a program that saves the table again drops it, whereas it would keep a key of the metadata.
/// </summary>
internal static class Checksum
{
    // A file starts with Parquet's magic number, our mark and the hash of all that follows.
    private const int MagicLength = 4;
    private const int MarkLength = 12;
    private const int HashLength = 16;
    private const int HashStart = MagicLength + MarkLength;
    private const int BodyStart = HashStart + HashLength;

    // Enough to make system calls few, and too little for the large object heap.
    private const int BufferBytes = 1 << 16;

    private static ReadOnlySpan<byte> Start => "PAR1aoimc xxh128"u8;

    /// <summary>Leaves room for the checksum in a file that has only its magic number so far.</summary>
    public static void Reserve(Stream file)
    {
        file.Write(Start[MagicLength..]);
        file.Write(new byte[HashLength]);
    }

    public static void Close(Stream file)
    {
        byte[] hash = HashOfBody(file);
        file.Position = HashStart;
        file.Write(hash);
    }

    public static ChecksumState Check(Stream file)
    {
        byte[] head = new byte[BodyStart];
        file.Position = 0;
        file.ReadAtLeast(head, BodyStart, throwOnEndOfStream: false);
        // Either half shows that the file had a checksum, so damage to the other is named too.
        bool marked = head.AsSpan(MagicLength).StartsWith(Start[MagicLength..]);
        bool matches = head.AsSpan(HashStart).SequenceEqual(HashOfBody(file));
        if (head.AsSpan().StartsWith(Start) && matches)
            return ChecksumState.Whole;
        return marked || matches ? ChecksumState.Broken : ChecksumState.Absent;
    }

    private static byte[] HashOfBody(Stream file)
    {
        XxHash128 hash = new();
        byte[] buffer = new byte[BufferBytes];
        file.Position = BodyStart;
        for (int length = file.Read(buffer); length > 0; length = file.Read(buffer))
            hash.Append(buffer.AsSpan(0, length));
        return hash.GetCurrentHash();
    }
}
