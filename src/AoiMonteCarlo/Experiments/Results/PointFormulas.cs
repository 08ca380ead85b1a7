using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>An axis whose value at a point was given as a formula.</summary>
internal readonly record struct GivenFormula(string Key, string Text);

/// <summary>
/// Gives stored rows their points' formulas, from the experiment. Journals and older files keep none of their own.
/// </summary>
internal sealed class PointFormulas(Manifest manifest)
{
    private readonly bool _hasAny = FormulaColumns.WithFormulas(manifest.Grids).Any();

    // An append may space the same formula otherwise, and it must still be one value of its column.
    private readonly Dictionary<Formula, string> _spellings = manifest
        .Grids.SelectMany(grid => grid.Blocks)
        .SelectMany(block => block.Axes)
        .SelectMany(axis => axis.Values.Formulas)
        .Distinct()
        .ToDictionary(formula => formula, formula => OnOneLine(formula.Text));

    private long _passed;

    private IEnumerator<Point> Remaining => field ??= manifest.Points.GetEnumerator();

    private ILookup<string, GivenFormula[]> ById =>
        field ??= manifest.Points.ToLookup(point => point.Id, point => Of(point, _spellings));

    public static GivenFormula[] Of(Point point) => point.Place.Known is null ? [] : Of(point, spellings: []);

    /// <summary>For all the points of a result, in their order.</summary>
    public static IEnumerable<ResultRow[]> InOrder(Manifest manifest, IEnumerable<ResultRow[]> points)
    {
        PointFormulas formulas = new(manifest);
        foreach ((int place, ResultRow[] rows) in points.Index())
            yield return formulas.AddAt(place, rows);
    }

    /// <summary>
    /// For the point at a place in the result, which must be past the last one asked for. Only their order tells apart
    /// the points whose formulas nothing but a metric reads.
    /// </summary>
    public ResultRow[] AddAt(long place, ResultRow[] rows)
    {
        while (_hasAny && _passed <= place && Remaining.MoveNext())
            _passed++;
        return _passed > place && Remaining.Current.Id == rows[0].Point
            ? With(rows, Of(Remaining.Current, _spellings))
            : rows;
    }

    /// <summary>Any thread may call this.</summary>
    public ResultRow[] AddTo(ResultRow[] rows, PointKey point) =>
        _hasAny ? With(rows, Of(point.Grid[point.Index], _spellings)) : rows;

    /// <summary>For a point out of its order. It gets what all the points with its <c>point</c> string share.</summary>
    public ResultRow[] AddToAny(ResultRow[] rows)
    {
        if (!_hasAny || !ById.Contains(rows[0].Point))
            return rows;
        GivenFormula[] shared = ById[rows[0].Point].Aggregate((some, more) => [.. some.Intersect(more)]);
        return With(rows, [.. rows[0].Info.Formulas.UnionBy(shared, formula => formula.Key)]);
    }

    private static GivenFormula[] Of(Point point, Dictionary<Formula, string> spellings)
    {
        List<GivenFormula> given = [];
        foreach (Axis axis in point.Place.Block.Axes)
        {
            if (point.Place.AsGiven(axis.Key)?.Formula is Formula formula)
                given.Add(new(axis.Key, spellings.GetValueOrDefault(formula) ?? OnOneLine(formula.Text)));
        }

        return [.. given];
    }

    private static string OnOneLine(string text) =>
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static ResultRow[] With(ResultRow[] rows, GivenFormula[] formulas)
    {
        PointInfo info = rows[0].Info with { Formulas = formulas };
        return Array.ConvertAll(rows, row => row.Under(info));
    }
}
