using AoiMonteCarlo.Storage;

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
