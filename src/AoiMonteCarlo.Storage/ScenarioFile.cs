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

    internal static string Format(Scenario scenario)
    {
        StringBuilder text = new();
        List<string> order = [.. scenario.AllSettings.Select(setting => setting.Name)];
        AppendLines(text, scenario.Texts.OrderBy(pair => order.IndexOf(pair.Key)));
        foreach (NodeGroup node in scenario.Nodes)
        {
            string kind = node.Kind == NodeKind.Data ? "data" : "sensor";
            text.Append(CultureInfo.InvariantCulture, $"\n[[node]]\nname = \"{node.Name}\"\nkind = \"{kind}\"\n");
            AppendLines(text, node.Texts);
        }

        return text.Length > 0 ? text.ToString() : "# Every setting has its default.\n";
    }

    private static void AppendLines(StringBuilder text, IEnumerable<KeyValuePair<string, string>> settings)
    {
        foreach ((string key, string values) in settings)
            text.Append(CultureInfo.InvariantCulture, $"{Key(key)} = {Values(values)}\n");
    }

    /// <summary>TOML takes letters beyond ASCII in a key only in quotes.</summary>
    private static string Key(string key) => Ascii.IsValid(key) ? key.Replace('-', '_') : $"\"{key}\"";

    private static string Values(string values)
    {
        string[] items = [.. ValueList.Items(values).Select(Item)];
        return items.Length == 1 ? items[0] : $"[{string.Join(", ", items)}]";
    }

    /// <summary>Values have been checked, so they hold no quote.</summary>
    private static string Item(string typed)
    {
        string item = string.Concat(typed.Where(letter => !char.IsWhiteSpace(letter)));
        bool bare = item is "true" or "false" || IsPlainNumber(item);
        return bare ? item : $"\"{item}\"";
    }

    /// <summary>Whether TOML would write the number in the same way.</summary>
    private static bool IsPlainNumber(string item) =>
        double.TryParse(item, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
        && Numbers.Text(number) == item;
}
