using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Scenarios;

namespace AoiMonteCarlo.Storage;

/// <summary>Experiments as TOML scenario files.</summary>
public static class ScenarioFile
{
    /// <summary>Reads a scenario. Keys that only say where results go, such as <c>out</c>, are passed over.</summary>
    /// <param name="path">The file.</param>
    /// <param name="onto">
    /// An experiment to add the file's settings to, such as one with a policy of your own that the file names.
    /// </param>
    /// <exception cref="ExperimentException">
    /// The file cannot be read. The message gives the line and column.
    /// </exception>
    public static Experiment Load(string path, Experiment? onto = null)
    {
        ScenarioReader reader = new(ScenarioText.Read(path), path);
        return new(reader.ApplyTo(onto?.Scenario ?? Scenario.Empty));
    }

    /// <summary>The text of a scenario file that gives this experiment.</summary>
    public static string Format(Experiment experiment) => Format(experiment.Scenario);

    internal static string Format(Scenario scenario) => ScenarioWriter.Write(scenario);
}
