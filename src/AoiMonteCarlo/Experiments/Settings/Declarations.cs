using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>
/// Adds a user's parameters, arrays, terms, variables and metrics to a scenario, under names that are free.
/// </summary>
internal static class Declarations
{
    /// <summary>The metric that <c>minimize</c> is reported as.</summary>
    public const string Objective = "objective";

    /// <summary>The columns of every result table that are no settings.</summary>
    public static readonly string[] FixedColumns = (
        "point method metric node level mean std_error ci_low ci_high status theory lower_bound upper_bound "
        + "diff_mean diff_low diff_high"
    ).Split(' ');

    private static readonly Setting Thresholds = Setting
        .Real("thresholds", null, "", double.NegativeInfinity, double.PositiveInfinity)
        .AsList();

    /// <exception cref="ExperimentException">The name is taken, or the values are not allowed.</exception>
    public static Scenario WithParameter(this Scenario scenario, string name, string values, Source? source = null)
    {
        string plain = Spelling.Plain(name);
        if (!Names.IsPlain(plain))
            throw new ExperimentException($"'{Names.Clip(name)}' cannot name a parameter. {Definition.NameRule}");

        RequireFree(scenario, plain, "parameter");
        RequireUnused(scenario, plain);
        RequireRoom(scenario.Parameters.Length, "parameters");
        Setting parameter = Setting.Real(
            Names.Normalise(plain),
            null,
            "",
            double.NegativeInfinity,
            double.PositiveInfinity
        );
        return scenario with
        {
            Parameters = scenario.Parameters.Add(parameter),
            Given = scenario.Given.With(parameter, values, source),
        };
    }

    /// <summary>An array is read with brackets, so it may have the name of a node's key or of a setting.</summary>
    /// <exception cref="ExperimentException">The name is taken, or there are too many numbers.</exception>
    public static Scenario WithArray(this Scenario scenario, NumberArray array)
    {
        string plain = Spelling.Plain(array.Name);
        if (!Names.IsPlain(plain))
            throw new ExperimentException($"'{Names.Clip(array.Name)}' cannot name an array. {Definition.NameRule}");
        if (Functions.IsTaken(plain) || plain is Setting.Mains or KnownName.Place)
            throw new ExperimentException(
                $"'{plain}' is a function or a word of formulas, so an array needs another name."
            );

        RequireUnused(scenario, plain);
        RequireRoom(scenario.Arrays.Length, "arrays");
        if (scenario.Arrays.Sum(other => other.Entries.Length) + array.Entries.Length > Limits.AllArrayEntries)
            throw new ExperimentException(
                $"the arrays together have more than the limit of {Limits.AllArrayEntries} numbers.",
                null
            );

        return scenario with
        {
            Arrays = scenario.Arrays.Add(array.Named(plain)),
        };
    }

    /// <exception cref="ExperimentException">The name is taken.</exception>
    public static Scenario WithDefinition(this Scenario scenario, Definition entry)
    {
        if (entry.Section != Section.Metrics)
        {
            RequireFree(scenario, entry.Name, entry.Section == Section.State ? "variable" : "term");
            RequireUnused(scenario, entry.Key);
        }
        else if (MetricKinds.Names.Contains(entry.Name) || entry.Name == scenario.Objective?.Name)
        {
            throw new ExperimentException($"'{entry.Name}' is a built-in metric, so yours needs another name.");
        }
        else if (
            scenario
                .Definitions.Append(entry)
                .FirstOrDefault(other => other.Thresholds.Length > 0 && NamesMetric(other.Violation))
            is Definition tail
        )
        {
            throw new ExperimentException(
                $"the thresholds of '{tail.Key}' give the metric {tail.Violation}, so yours of that name needs another."
            );
        }
        else if (scenario.Definitions.Any(other => other.Section == Section.Metrics && other.Key == entry.Key))
        {
            throw new ExperimentException($"the metric '{entry.Key}' is given twice.");
        }

        RequireRoom(scenario.Definitions.Count(other => other.Section == entry.Section), entry.Table);
        return scenario with { Definitions = scenario.Definitions.Add(entry) };

        bool NamesMetric(string name) =>
            scenario.Definitions.Append(entry).Any(other => other.Section == Section.Metrics && other.Name == name);
    }

    /// <param name="levels">A list or a range, or null for none.</param>
    /// <exception cref="ExperimentException">They are not allowed.</exception>
    public static Definition WithThresholds(this Definition metric, string? levels) =>
        levels is null ? metric : metric.WithThresholds(Thresholds.Parse(levels).Select(level => level.Number), levels);

    /// <exception cref="ExperimentException">A metric has the name that it is reported under.</exception>
    public static Scenario WithObjective(this Scenario scenario, Formula formula) =>
        scenario.Definitions.Any(entry => entry is { Section: Section.Metrics, Name: Objective })
            ? throw formula.Refuse($"it is reported as the metric {Objective}, so yours of that name needs another.")
            : scenario with
            {
                Objective = new(Section.Metrics, Objective, formula),
            };

    /// <exception cref="ExperimentException">A table has as many entries as it may.</exception>
    public static void RequireRoom(int entries, string table)
    {
        if (entries >= Limits.TableEntries)
            throw new ExperimentException($"[{table}] has more than the limit of {Limits.TableEntries} entries.", null);
    }

    private static void RequireFree(Scenario scenario, string name, string what)
    {
        bool isOwn = scenario.OwnParameters.Any(parameter => parameter.Column == name);
        string? taken =
            KnownSettings.Find(name) is not null || isOwn ? "a setting, which is given above the first table"
            : NodeKeys.Has(Names.Normalise(name)) ? "a key of a node"
            : NodeValues.IsTaken(name) || name is KnownName.Place or KnownName.AllNodes ? "a built-in value"
            : Functions.IsTaken(name) ? "a function or a word of formulas"
            : FixedColumns.Contains(name) ? "a column of the results"
            : null;
        if (taken is not null)
            throw new ExperimentException($"'{name}' is {taken}, so a {what} needs another name.");
    }

    /// <summary>A node's term or variable may have a name that the scenario has too, and then hides that.</summary>
    private static void RequireUnused(Scenario scenario, string key)
    {
        bool isUsed =
            scenario.Parameters.Any(parameter => parameter.Column == key)
            || scenario.Arrays.Any(array => array.Name == key)
            || scenario.Definitions.Any(other => other.Section != Section.Metrics && other.Key == key);
        if (isUsed)
            throw new ExperimentException($"'{key}' is given twice among the parameters, arrays, terms and variables.");
    }
}
