using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Storage.Scenarios;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

/// <summary>A verb that takes a scenario file and settings. Options on the command line override the file.</summary>
internal abstract class ExperimentVerb : Verb
{
    private ScenarioReader? _scenario;

    [Option(
        "set",
        MetaValue = "NAME=VALUES",
        HelpText = "Override a parameter or a node's key, as in gamma=5 or s.count=10:10:50. It may be repeated."
    )]
    public string? Set { get; set; }

    public override string Usage => "[SCENARIO.toml] [options]";

    public override (int Least, int Most) FileCount => (0, 1);

    public override IEnumerable<Setting> AcceptedSettings => KnownSettings.All;

    /// <summary>Reads and checks the experiment, and warns of settings that have no effect.</summary>
    protected Grid ReadGrid(
        Mode mode,
        Terminal terminal,
        Func<Scenario, Scenario>? complete = null,
        bool isTraced = false
    )
    {
        Scenario file = ReadScenario();
        try
        {
            Scenario experiment = WithOptions(file, GivenSettings);
            Grid grid = new(complete?.Invoke(experiment) ?? experiment, mode, isTraced);
            Quiet |= FromScenario("quiet", given: false);
            foreach (string warning in _scenario?.Warnings ?? [])
                terminal.Warn(warning);
            foreach ((Place? place, string sentence) in Misreadings.OfNamesAndFormulas(grid.Scenario))
                terminal.Warn(place is null ? sentence : $"{place}: {sentence}");

            foreach ((string setting, string note) in Unused(grid, file).Concat(Misreadings.OfLists(grid.Scenario)))
                terminal.Warn(Locate(note, setting, beginsWithSetting: true));
            return grid;
        }
        catch (ExperimentException problem) when (problem.Place is null)
        {
            throw new ExperimentException(Locate(problem.Message, problem.Setting, problem.IsAboutValue));
        }
    }

    protected string? FromScenario(string key, string? given) => given ?? _scenario?.Output.GetValueOrDefault(key);

    protected bool FromScenario(string key, bool given) => given || FromScenario(key, null) == "true";

    private Scenario WithOptions(Scenario file, IEnumerable<KeyValuePair<string, string>> options)
    {
        // A target may name the objective.
        Scenario experiment = options
            .OrderBy(option => option.Key != RunSettings.Minimize.Name)
            .Aggregate(file, (sofar, option) => sofar.With(option.Key, option.Value));
        return ApplySets(experiment);
    }

    /// <summary>Leaving out some of a file's policies makes no mistake of the settings that it has for them.</summary>
    private IEnumerable<(string Setting, string Sentence)> Unused(Grid grid, Scenario file)
    {
        (string Setting, string Sentence)[] notes = [.. UnusedSettings.Of(grid)];
        if (_scenario is null || notes.Length == 0)
            return notes;

        string[] choosing = [RunSettings.Policy.Name, RunSettings.Against.Name];
        Scenario withItsPolicies = WithOptions(file, GivenSettings.Where(option => !choosing.Contains(option.Key)));
        HashSet<string> ofOthers = [.. UnusedSettings.UsedOnlyBy(withItsPolicies, grid)];
        return notes.Where(note => IsOption(note.Setting) || IsSet(note.Setting) || !ofOthers.Contains(note.Setting));
    }

    private bool IsOption(string setting) => GivenSettings.Any(option => option.Key == setting);

    private bool IsSet(string setting) =>
        Set?.Split(Arguments.BetweenRepeats).Any(text => Names.Comparer.Equals(text.Split('=')[0].Trim(), setting))
        == true;

    private Scenario ApplySets(Scenario scenario)
    {
        HashSet<string> given = [.. GivenSettings.Select(option => option.Key)];
        foreach (string assignment in Set?.Split(Arguments.BetweenRepeats) ?? [])
        {
            try
            {
                if (
                    assignment.Split('=', 2, StringSplitOptions.TrimEntries)
                    is not [{ Length: > 0 } name, string values]
                )
                    throw new ExperimentException(
                        $"'{Names.Clip(assignment)}' is not NAME=VALUES, such as gamma=2:1:8."
                    );

                if (!given.Add(scenario.FindSetting(name)?.Name ?? Spelling.Plain(name)))
                    throw new ExperimentException(
                        $"{Names.Clip(name)} is given twice. Give it once, with commas between its values."
                    );

                scenario = scenario.With(name, values);
            }
            catch (ExperimentException problem)
            {
                throw new ExperimentException(new Place("--set"), problem.Message);
            }
        }

        return scenario;
    }

    private Scenario ReadScenario()
    {
        if (Files is not [string path])
            return Scenario.Empty;
        bool exists = File.Exists(path) || Directory.Exists(path);
        if (!exists && !path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase))
            throw new ExperimentException(
                $"unexpected argument '{Names.Clip(path)}': there is no such scenario file. "
                    + "Write an option as --lambda 0.3,0.7, and a switch with no value."
            );
        _scenario = new(ScenarioText.Read(path), path);
        return _scenario.ApplyTo(Scenario.Empty);
    }

    /// <summary>Says where a setting came from: its option, or its place in the file.</summary>
    private string Locate(string message, string? setting, bool beginsWithSetting)
    {
        if (setting is not null)
        {
            bool isOption = _scenario is null || IsOption(setting);
            if (isOption && beginsWithSetting)
                return "--" + message;
            if (IsSet(setting) && setting.Contains('.'))
                return "--set " + message;
            if (!isOption && _scenario?.Places.GetValueOrDefault(setting) is Place place)
                return $"{place}: {message}";
        }

        return _scenario is null ? message : $"{Files[0]}: {message}";
    }
}
