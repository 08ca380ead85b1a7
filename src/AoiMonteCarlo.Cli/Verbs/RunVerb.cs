using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Experiments;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("run", HelpText = "Simulate one point or a grid, with confidence intervals.")]
internal sealed class RunVerb() : SweepVerb(Mode.Run)
{
    [Option("raw", MetaValue = "FILE", HelpText = "Write each replica's own values to this Parquet file.")]
    public string? Raw { get; set; }

    public override IEnumerable<string> Examples =>
        [
            "--lambda 0.1:0.1:0.9 --out results.parquet",
            "--policy dpp-aoi,dpp-energy --delta 0.1,0.3 --against dpp-aoi --precision 0.1%",
            "--policy pra --age-thresholds 5,10 --quantiles 0.99 --format csv",
            "examples/max-weight.toml --plot figure.pdf",
        ];

    protected override string? RawPath => Raw;
}
