using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli.Terminals;

/// <summary>Writes to a stream that has no buffer, and hands the cause of any failure to its owner.</summary>
internal sealed class GuardedOutput(Stream inner, Action<string> failed) : Stream
{
    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override void Write(byte[] buffer, int offset, int count)
    {
        try
        {
            inner.Write(buffer, offset, count);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            failed(problem.GetBaseException().Message);
        }
        catch (Exception problem) when (Disk.IsTooLarge(problem))
        {
            failed(Disk.TooLarge);
        }
    }

    public override void Flush() => inner.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();
}
