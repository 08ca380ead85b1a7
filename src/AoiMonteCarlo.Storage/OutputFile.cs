namespace AoiMonteCarlo.Storage;

/// <summary>A file that appears whole or not at all. It is written beside its place and renamed at the end.</summary>
internal sealed class OutputFile : IDisposable
{
    public const string LockSuffix = ".lock", WritingSuffix = ".writing";

    private readonly string _path, _temporary;
    private bool _committed;

    /// <summary>The name is fixed, so that what a killed process left is reused. The caller holds the path's lock.</summary>
    public OutputFile(string path)
    {
        (_path, _temporary) = (path, path + WritingSuffix);
        Stream = new(_temporary, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 1 << 16);
    }

    public FileStream Stream { get; }

    /// <summary>
    /// Claims a path for this process, and shows that its folder can be written. The system frees the claim when the
    /// process ends, however it ends.
    /// </summary>
    /// <exception cref="ExperimentException">The path cannot be written, or another run has it.</exception>
    public static IDisposable Lock(string path, string option)
    {
        if (Directory.Exists(path) || Path.GetFileName(path).Length == 0)
            throw new ExperimentException($"{option}: '{path}' is a folder. Give a file name.");
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        if (!Directory.Exists(folder))
            throw new ExperimentException($"{option}: cannot write '{path}': the folder '{folder}' does not exist.");
        if (Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal) && !folder.StartsWith("/dev/shm", StringComparison.Ordinal))
            throw new ExperimentException($"{option}: '{path}' is a device. Give a file name, or leave {option} out.");
        try
        {
            return new FileStream(path + LockSuffix, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
        }
        catch (IOException problem) when (problem.HResult is 11 or 35 or unchecked((int)0x80070020))
        {
            // These are "would block" on Linux and macOS, and a sharing violation on Windows.
            throw new ExperimentException($"{option}: another run is writing '{path}'. Wait for it, or choose another file.");
        }
        catch (Exception problem) when (problem is UnauthorizedAccessException || (problem is IOException && !IsDiskFull(problem)))
        {
            throw new ExperimentException($"{option}: cannot write '{path}': {problem.Message}");
        }
    }

    public static void Write(string path, Action<Stream> write)
    {
        using OutputFile file = new(path);
        write(file.Stream);
        file.Commit();
    }

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(_temporary, _path, overwrite: true);
        _committed = true;
    }

    public void Dispose()
    {
        if (_committed)
            return;
        try
        {
            Stream.Dispose();
        }
        catch (Exception problem) when (problem is IOException or ArgumentOutOfRangeException)
        {
            // Closing retries the write that already failed, and that failure is on its way to the user.
        }

        File.Delete(_temporary);
    }

    private static bool IsDiskFull(Exception problem) => problem.HResult is 28 or 122 or unchecked((int)0x80070070);
}
