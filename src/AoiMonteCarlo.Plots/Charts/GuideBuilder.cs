using AoiMonteCarlo.Experiments;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>Finds the lines of exact values, theory and bounds that go with a figure's curves.</summary>
internal sealed class GuideBuilder(
    FigureChoices figure,
    Selection selection,
    Placement placement,
    Func<ResultRow, string> curveLabel
)
{
    /// <summary>Adds the guides that have values, and a note for each overlay that was asked and has none.</summary>
    public Chart AddTo(Chart chart, IGrouping<string, ResultRow>[] curves)
    {
        ResultRow[] exact = figure.Overlays.HasFlag(Overlays.Exact)
            ? [.. ExactValues.For(selection.Rows, figure.Cancellation)]
            : selection.Exact;
        List<Guide> guides = [.. ExactGuides(exact, curves)];
        foreach ((int curve, IGrouping<string, ResultRow> rows) in curves.Index())
        {
            string theory = rows.First().TheoryIsApproximate ? "approximate theory" : "theory";
            guides.Add(Guide(Overlays.Theory, theory, rows, row => row.Theory));
            guides.Add(Guide(Overlays.Bounds, "lower bound", rows, row => row.LowerBound) with { Curve = curve });
            guides.Add(Guide(Overlays.Bounds, "upper bound", rows, row => row.UpperBound) with { Curve = curve });
        }

        Guide[] shown = [.. guides.Where(IsShown)];
        Overlays unexplained = figure.Overlays;
        if (WhyUnsolved(exact) is string note)
        {
            chart.Notes.Add(note);
            unexplained &= ~Overlays.Exact;
        }

        foreach (Overlays kind in Enum.GetValues<Overlays>())
        {
            if ((unexplained & kind) == 0 || shown.Any(guide => guide.Kind == kind))
                continue;
            string name = kind.ToString().ToLowerInvariant();
            chart.Notes.Add($"these rows have no {name} values to overlay.");
        }
        return chart with { Guides = shown };
    }

    private static string? WhyUnsolved(ResultRow[] exact)
    {
        ResultRow[] unsolved = Array.FindAll(exact, row => row.Diagnosis?.Status == Status.Unsupported);
        return unsolved is [ResultRow first, ..]
            ? $"{unsolved.Length} of {exact.Length} rows have no exact value to overlay: {first.Diagnosis!.Explanation}"
            : null;
    }

    private bool IsShown(Guide guide)
    {
        // Exact rows that came in a file are shown unasked.
        bool isWanted = guide.Kind == Overlays.Exact || figure.Overlays.HasFlag(guide.Kind);
        return isWanted && guide.Marks.Any(mark => !double.IsNaN(mark.Y));
    }

    private IEnumerable<Guide> ExactGuides(ResultRow[] exact, IGrouping<string, ResultRow>[] curves) =>
        exact
            .GroupBy(row => curveLabel(row) + "|" + Identity(row))
            .Where(line => curves.Any(curve => Matches(curve.First(), line.First())))
            .Select(line => Guide(Overlays.Exact, "exact", line, row => row.Mean));

    /// <summary>The model that a row stands for, apart from its place on the horizontal axis.</summary>
    private string Identity(ResultRow row)
    {
        IEnumerable<string> columns = selection.ModelColumns(row).Where(name => name != placement.XName);
        return string.Join('|', columns.Select(name => selection.Text(name, row)));
    }

    private bool Matches(ResultRow simulated, ResultRow exact) =>
        selection
            .ModelColumns(simulated)
            .Intersect(selection.ModelColumns(exact))
            .All(name => name == placement.XName || selection.Text(name, simulated) == selection.Text(name, exact));

    private Guide Guide(Overlays kind, string label, IEnumerable<ResultRow> rows, Func<ResultRow, double?> value)
    {
        IEnumerable<Mark> marks = rows.Select(row => placement.PlaceValue(row, value(row)));
        return new(kind, label, [.. marks.DistinctBy(mark => mark.X).OrderBy(mark => mark.X)]);
    }
}
