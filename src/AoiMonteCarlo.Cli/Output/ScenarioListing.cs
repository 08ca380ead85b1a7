using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>What <c>show --scenario</c> prints.</summary>
internal static class ScenarioListing
{
    public static void Write(Manifest manifest, Terminal terminal)
    {
        terminal.Output.WriteLine($"# For aoimc {manifest.Verb}.");
        foreach (string name in manifest.PoliciesInCSharp)
        {
            terminal.Output.WriteLine($"# The policy {name} is in C#, and is not in this file.");
            terminal.Warn(
                $"the policy {name} is in C#, and a result file does not keep its code. "
                    + "To run the scenario, give ScenarioFile.Load an experiment that has this policy."
            );
        }

        terminal.Output.Write(ScenarioFile.Format(manifest.First.Scenario));
        foreach ((int before, Grid grid) in manifest.Grids.Index())
        {
            if (before > 0)
                WriteAppend(grid, terminal.Output);
            foreach (Refinement refinement in manifest.Refinements.Where(each => each.Grids == before + 1))
                WriteRefinement(refinement, terminal.Output);
        }

        if (manifest.Refinements.Count > 0)
            terminal.Warn(
                "the file was refined. The scenario gives its first run, and its comments the commands that followed."
            );
        if (manifest.Grids.Count > 1)
            terminal.Warn(
                "the file was added to with --append. "
                    + "The scenario gives its first points, and the later ones are in its comments."
            );
    }

    private static void WriteAppend(Grid added, TextWriter output)
    {
        output.WriteLine("\n# Added with --append:");
        foreach (string line in ScenarioFile.Format(added.Scenario).Split('\n', StringSplitOptions.RemoveEmptyEntries))
            output.WriteLine("# " + line);
    }

    private static void WriteRefinement(Refinement refinement, TextWriter output)
    {
        output.WriteLine(
            refinement.WasStopped ? "\n# Refined in part, by a command that was stopped:" : "\n# Refined:"
        );
        output.WriteLine("# " + ControlCharacters.EscapeAll(refinement.CommandFor("FILE")));
    }
}
