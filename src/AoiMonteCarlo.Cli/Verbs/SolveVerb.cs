using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Experiments;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb(
    "solve",
    HelpText = "Give the same table from exact Markov chains, with no simulation. "
        + "Settings for how a run is made, but for start, are accepted and have no effect."
)]
internal sealed class SolveVerb() : SweepVerb(Mode.Solve)
{
    public override IEnumerable<string> Examples =>
        [
            "--lambda 0.1:0.1:0.8 --out exact.parquet",
            "examples/cookbook/finite-battery.toml --against optimal",
            "--policy pra --channel weak --lambda 0.55 --delta 1 --q2 best-peak-aoi",
        ];
}
