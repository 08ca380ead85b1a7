using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Cli.Output;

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
        return source;
    }
}
