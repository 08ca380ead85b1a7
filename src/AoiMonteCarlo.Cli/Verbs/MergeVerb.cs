using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Storage.Sweeps;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("merge", HelpText = "Join shards, once they are whole, complete and of one experiment.")]
internal sealed class MergeVerb : Verb, IOverwriteOption
{
    [Option("out", MetaValue = "FILE", HelpText = "The merged Parquet file. Required.")]
    public string? Out { get; set; }

    public bool Overwrite { get; set; }

    public override string Usage => "FILE... --out FILE";

    public override (int Least, int Most) FileCount => (1, int.MaxValue);

    public override IEnumerable<string> Examples => ["part-*.parquet --out results.parquet"];

    public override int Execute(Terminal terminal)
    {
        string path = Out ?? throw new ExperimentException("merge needs --out, the merged file.");
        terminal.HowToGoOn = "The shards are untouched. Run the same command again.";
        long points = ShardMerge.Merge(Files, path, Overwrite, terminal.Cancellation);
        Note(terminal, $"Merged {points} points from {Files.Count} shards into '{path}'.");
        return ExitCode.Done;
    }
}
