using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Journals;

namespace AoiMonteCarlo.Storage.Sweeps;

/// <summary>Where a run's results go. With no path they are only handed to the caller.</summary>
internal sealed record SweepTarget(string? Path, string? RawPath = null, ExistingFile Existing = ExistingFile.Refuse);

/// <summary>The locks that keep two runs from writing one file.</summary>
internal sealed class SweepClaims : IDisposable
{
    private static readonly string[] NeededSuffixes = ["", Journal.Suffix, FileLock.Suffix, OutputFile.WritingSuffix];

    private readonly Stack<IDisposable> _held = [];

    /// <summary>Why a file cannot be written, if so. That matters only once there is something to write.</summary>
    public Exception? Unwritable { get; private set; }

    /// <exception cref="ExperimentException">A file is in use, or the two paths clash.</exception>
    public void Take(SweepTarget target)
    {
        if (target is { Path: string path, RawPath: string raw } && Clash(path, raw))
            throw new ExperimentException(
                $"raw: '{raw}' is the result file, or one that it needs. Give it a name of its own."
            );
        Take(target.Path, "out");
        Take(target.RawPath, "raw");
    }

    public void Dispose()
    {
        while (_held.TryPop(out IDisposable? claim))
            claim.Dispose();
    }

    private static bool Clash(string path, string raw) =>
        NeededSuffixes.Any(suffix => FilePaths.Same(FilePaths.ThroughLink(path) + suffix, raw));

    private void Take(string? path, string option)
    {
        if (path is null)
            return;
        if (FileLock.TryTake(path, option, out Exception? unwritable) is FileLock claim)
            _held.Push(claim);
        Unwritable ??= unwritable;
    }
}
