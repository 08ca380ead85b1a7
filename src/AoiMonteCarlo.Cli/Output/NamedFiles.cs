using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Refuses a name for a result file that promises something other than Parquet.</summary>
internal static class ResultName
{
    private static readonly string[] MisleadingExtensions =
    [
        ".csv",
        ".json",
        ".txt",
        ".mat",
        ".xlsx",
        ".npy",
        ".npz",
        ".h5",
        ".pkl",
        ".toml",
        ".png",
        ".svg",
        ".pdf",
        ResultFile.UnfinishedSuffix,
    ];

    public static void Check(string path)
    {
        string extension = Path.GetExtension(path).ToLowerInvariant();
        if (MisleadingExtensions.Contains(extension))
            throw new ExperimentException(
                $"--out: '{path}' would be a Parquet file under a misleading name. "
                    + "End it in .parquet; for text use --format csv > FILE, and for a figure --plot."
            );
    }
}

/// <summary>Puts a figure in a file.</summary>
internal static class FigureFile
{
    /// <summary>Before any work, refuses a path that cannot take a figure or is one of the results.</summary>
    public static void Check(string path, string option, params string?[] results)
    {
        Figure.CheckExtension(path);
        if (results.Any(result => result is not null && FilePaths.Same(result, path)))
            throw new ExperimentException(
                $"--{option}: '{path}' is a result file too. Give the figure a name of its own."
            );
        FileLock.Take(path, option).Dispose();
    }

    public static void Write(Figure figure, ResultSource[] results, string path, Terminal terminal)
    {
        foreach (string note in figure.Draw(results, [path], OutputFile.Write))
            terminal.Warn(note);
    }
}

/// <summary>Opens a result file, and warns if it is only a part.</summary>
internal static class CheckedSource
{
    public static ResultSource Open(string path, Terminal terminal)
    {
        ResultSource source = ResultFile.Open(path);
        if (source.IsPartial)
            terminal.Warn($"'{path}' is partial: its run is not finished, and these are the points so far.");
        if (source.IsDamaged)
            terminal.Warn($"the journal of '{path}' is damaged, and the points after the damage are not shown.");
        if (source.Manifest is { Shard.Of: > 1 } manifest)
            terminal.Warn($"'{path}' is only shard {manifest.Shard}. Join the shards with merge.");
        if (source is { Manifest: null, Origin: not null })
            terminal.Warn(
                $"'{path}' is not the file that its run wrote, so it is read as a plain table that may lack rows."
            );
        if (source.PassedOver.Length > 0)
        {
            string names = string.Join(", ", source.PassedOver.Select(name => $"'{Names.Clip(name)}'"));
            terminal.Warn(
                $"'{path}' has columns that cannot be read as text or numbers, and are passed over: {names}."
            );
        }
        return source;
    }
}
