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

    private static readonly Setting Thresholds = Setting.OfUser("thresholds").AsList();

    /// <exception cref="ExperimentException">The name is taken, or the values are not allowed.</exception>
    public static Scenario WithParameter(this Scenario scenario, string name, string values, Source? source = null)
    {
        (scenario, string column) = UserNames.Claim(scenario, name.Trim(), "a parameter");
        RequireRoom(scenario.Parameters.Length, "parameters");
        // Formulas can only spell it with _, and older files have - in its place.
        Setting parameter = Setting.OfUser(name.Trim().Replace('-', '_')) with { Column = column };
        return scenario with
        {
            Parameters = scenario.Parameters.Add(parameter),
            Given = scenario.Given.With(parameter, values, source),
        };
    }

    /// <exception cref="ExperimentException">The name is taken, or there are too many numbers.</exception>
    public static Scenario WithArray(this Scenario scenario, NumberArray array)
    {
        (scenario, string name) = UserNames.Claim(scenario, array.Typed, "an array", isArray: true);
        RequireRoom(scenario.Arrays.Length, "arrays");
        if (scenario.Arrays.Sum(other => other.Entries.Length) + array.Entries.Length > Limits.AllArrayEntries)
            throw new ExperimentException(
                $"the arrays together have more than the limit of {Limits.AllArrayEntries} numbers.",
                null
            );

        return scenario with
        {
            Arrays = scenario.Arrays.Add(array with { Name = name }),
        };
    }

    /// <exception cref="ExperimentException">The name is taken.</exception>
    public static Scenario WithDefinition(this Scenario scenario, Definition entry)
    {
        if (entry.Section != Section.Metrics)
        {
            string what = entry.Section == Section.State ? "a variable" : "a term";
            (scenario, string name) = UserNames.Claim(
                scenario,
                entry.Typed,
                what,
                prefix: entry.Key[..^entry.Name.Length]
            );
            entry = entry with { Name = name };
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
    public static Definition WithThresholds(this Definition metric, string? levels)
    {
        if (levels is null)
            return metric;

        try
        {
            return metric.WithThresholds(Thresholds.Parse(levels).Select(level => level.Number), levels);
        }
        catch (ExperimentException) when (Names.IsPlain(Spelling.Plain(levels)))
        {
            throw ExperimentException.About(
                Thresholds.Name,
                $"they are numbers. For a level that is a parameter, type a metric such as age > {Names.Clip(levels)}."
            );
        }
    }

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
}
