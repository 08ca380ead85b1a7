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
        foreach (Grid added in manifest.Grids.Skip(1))
        {
            terminal.Output.WriteLine("\n# Added with --append:");
            string text = ScenarioFile.Format(added.Scenario);
            foreach (string line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
                terminal.Output.WriteLine("# " + line);
        }

        if (manifest.Grids.Count > 1)
            terminal.Warn(
                "the file was added to with --append. "
                    + "The scenario gives its first points, and the later ones are in its comments."
            );
    }
}
