using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>Sorts a figure's rows into curves, never mixing two points in one place.</summary>
internal sealed class CurveBuilder(FigureChoices figure, Selection selection, Placement placement)
{
    // More are hard to tell apart, and their legend crowds the page.
    private const int MostCurves = 12;

    /// <summary>The columns whose combinations each get a curve.</summary>
    private string[] By => field ??= [.. ChooseBy()];

    /// <exception cref="ExperimentException">There would be too many curves, or one would mix points.</exception>
    public Chart AddTo(Chart chart)
    {
        IGrouping<string, ResultRow>[] groups = [.. selection.Rows.GroupBy(Label)];
        if (groups.Length > MostCurves)
            throw TooMany(groups.Length);

        CurveStyle[] styles = CurveStyle.For(Array.ConvertAll(groups, group => ValuesOfBy(group.First())));
        Curve[] curves = [.. groups.Zip(styles, (group, style) => new Curve(group.Key, Branches([.. group]), style))];
        GuideBuilder guides = new(figure, selection, placement, Label);
        return guides.AddTo(chart with { Curves = curves }, groups);
    }

    /// <summary>Makes a gap of each sound mark of the loaded start where the empty start has one too.</summary>
    private static Mark[] WhereItForks(Mark[] loaded, Mark[] empty)
    {
        HashSet<double> covered = [.. empty.Where(mark => mark.Status == Status.Ok).Select(mark => mark.X)];
        bool IsCovered(Mark mark) => mark.Status == Status.Ok && covered.Contains(mark.X);
        return Array.ConvertAll(loaded, mark => IsCovered(mark) ? mark with { Y = double.NaN } : mark);
    }

    private static bool HasTwoAtOneX(Mark[] marks) => marks.DistinctBy(mark => mark.X).Count() < marks.Length;

    private IEnumerable<string> ChooseBy()
    {
        if (figure.By is null)
            return placement.Varying.Select(column => column.Name).Where(placement.SeparatesCurves);
        IEnumerable<string> names = figure.By.Select(name => selection.Find(name).Name);
        if (selection.Metrics.Length > 1)
            names = names.Append("metric");
        return names.Distinct();
    }

    private string?[] ValuesOfBy(ResultRow row) => Array.ConvertAll(By, name => selection.Text(name, row));

    private string Label(ResultRow row)
    {
        string? Entry(string name) =>
            selection.Text(name, row) is string value ? selection.Labels.Entry(name, value) : null;
        return string.Join(", ", By.Select(Entry).OfType<string>());
    }

    private ExperimentException TooMany(int curves)
    {
        string columns = string.Join(" and ", By);
        return new(
            $"there would be {curves} curves, one for each {columns}, and a figure holds {MostCurves}. "
                + $"Choose with {selection.WhereExample(By[^1])}, or draw a heat map with --heat."
        );
    }

    private Branch[] Branches(ResultRow[] rows)
    {
        CheckUnmixed(rows);
        IEnumerable<IGrouping<string?, ResultRow>> byStart = rows.GroupBy(StartOfBranch)
            .OrderBy(start => start.Key, StringComparer.Ordinal);
        Mark[][] starts = [.. byStart.Select(MarksOf)];
        if (starts.Any(HasTwoAtOneX))
            throw new ExperimentException($"a curve would have two rows at one {placement.XName}. {WhyTwo(rows)}");
        if (starts is [Mark[] empty, Mark[] loaded])
            return [new(empty), new(WhereItForks(loaded, empty))];
        return [new(starts[0])];
    }

    private string? StartOfBranch(ResultRow row) => placement.XName == "start" ? null : row.Info.Start;

    private Mark[] MarksOf(IEnumerable<ResultRow> rows) =>
        [.. rows.Select(placement.Place).Distinct().OrderBy(mark => mark.X)];

    private void CheckUnmixed(ResultRow[] rows)
    {
        string? mixed = selection.Varying(rows).Find(column => placement.SeparatesCurves(column.Name))?.Name;
        if (mixed is null)
            return;
        // Where x is itself derived, such as the q2 that each λ leads to, the column behind it may vary.
        bool xIsDerived = placement.Varying.All(column => column.Name != placement.XName);
        if (xIsDerived && rows.DistinctBy(placement.X).Count() == rows.Length)
            return;
        throw new ExperimentException(
            $"a curve would mix rows that differ in {mixed}. "
                + $"Add {mixed} to --by, or choose one with {selection.WhereExample(mixed)}."
        );
    }

    /// <summary>What tells apart two rows at one place, given that no column which a user chose does.</summary>
    private string WhyTwo(ResultRow[] rows)
    {
        ResultRow[] twins = [.. rows.GroupBy(row => (placement.X(row), row.Info.Start)).MaxBy(at => at.Count())!];
        ResultColumns[] tables = [.. twins.Select(row => row.Info.Columns).Distinct()];
        IEnumerable<string> likeliestFirst =
        [
            .. tables.SelectMany(table => table.Added).Select(column => column.Name),
            .. tables.SelectMany(table => table.Parameters).Select(column => column.Name),
            .. tables[0].All.Where(column => column.PerPoint).Select(column => column.Name),
        ];
        bool Differs(string name) => twins.DistinctBy(row => selection.Text(name, row)).Count() > 1;
        return likeliestFirst.FirstOrDefault(Differs) is string culprit
            ? $"They differ in {culprit}: choose with --where, or add the column to --by."
            : "No column of their points tells them apart. Plot the files that their runs wrote, one at a time.";
    }
}
