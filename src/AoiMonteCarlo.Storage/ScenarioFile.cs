using System.Globalization;
using System.Text;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Storage.Scenarios;
using AoiMonteCarlo.Text;
using AoiMonteCarlo.Values;

namespace AoiMonteCarlo.Storage;

/// <summary>Experiments as TOML scenario files.</summary>
public static class ScenarioFile
{
    /// <summary>Reads a scenario. Keys that only say where results go, such as <c>out</c>, are passed over.</summary>
    /// <param name="path">The file.</param>
    /// <param name="onto">An experiment to add the file's settings to, such as one with a policy of your own that the file names.</param>
    /// <exception cref="ExperimentException">The file cannot be read. The message gives the line and column.</exception>
    public static Experiment Load(string path, Experiment? onto = null) =>
        new(new ScenarioReader(ScenarioText.Read(path), path).ApplyTo(onto?.Scenario ?? Scenario.Empty));

    /// <summary>The text of a scenario file that gives this experiment.</summary>
    public static string Format(Experiment experiment) => Format(experiment.Scenario);

    internal static string Format(Scenario scenario)
    {
        StringBuilder text = new();
        List<string> order = [.. scenario.AllSettings.Select(setting => setting.Name)];
        Append(scenario.Texts.OrderBy(pair => order.IndexOf(pair.Key)));
        foreach (NodeGroup node in scenario.Nodes)
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"\n[[node]]\nname = \"{node.Name}\"\nkind = \"{(node.Kind == NodeKind.Data ? "data" : "sensor")}\"\n"
            );
            Append(node.Texts);
        }

        return text.Length > 0 ? text.ToString() : "# Every setting has its default.\n";

        void Append(IEnumerable<KeyValuePair<string, string>> settings)
        {
            foreach ((string key, string values) in settings)
            {
                string[] items = [.. ValueList.Items(values).Select(Item)];
                text.Append(
                    CultureInfo.InvariantCulture,
                    $"{(Ascii.IsValid(key) ? key.Replace('-', '_') : $"\"{key}\"")} = {(items.Length == 1 ? items[0] : $"[{string.Join(", ", items)}]")}\n"
                );
            }
        }
    }

    /// <summary>Values have been checked, so they hold no quote. Only a number that TOML would write the same way goes bare.</summary>
    private static string Item(string item)
    {
        item = string.Concat(item.Where(letter => !char.IsWhiteSpace(letter)));
        bool bare =
            item is "true" or "false"
            || (
                double.TryParse(item, CultureInfo.InvariantCulture, out double number)
                && double.IsFinite(number)
                && Numbers.Text(number) == item
            );
        return bare ? item : $"\"{item}\"";
    }
}
