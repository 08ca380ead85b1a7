using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>
/// Collects the rows that are not ok. The first few of each kind are told in full, and the rest are counted.
/// </summary>
internal sealed class Warnings(Manifest? manifest)
{
    // A few show the pattern. More would push the table off the screen.
    private const int ToldInFull = 3;

    // A network or a list of tail measures can have hundreds.
    private const int MetricsNamed = 4;

    private readonly string[] _targets = [.. manifest?.Targets ?? []];
    private readonly HashSet<string> _varying = [.. manifest?.VaryingColumns ?? []];

    private readonly OrderedDictionary<Kind, Tally> _kinds = [];

    public bool Any => _kinds.Count > 0;

    public void Add(ResultRow[] point)
    {
        foreach ((Kind kind, ResultRow row) in KindsAt(point))
        {
            if (!_kinds.TryGetValue(kind, out Tally? tally))
                _kinds.Add(kind, tally = new());

            if (tally.Told.Count < ToldInFull)
                tally.Told.Add(Describe(row, point));
            else
                tally.Untold++;
        }
    }

    /// <summary>Counts some points and their warnings. Any thread may call this.</summary>
    public Census Count(IEnumerable<ResultRow[]> points)
    {
        long count = 0;
        Dictionary<Kind, long> kinds = [];
        foreach (ResultRow[] point in points)
        {
            count++;
            foreach ((Kind kind, _) in KindsAt(point))
                kinds[kind] = kinds.GetValueOrDefault(kind) + 1;
        }

        return new(count, kinds);
    }

    /// <summary>Takes points by their counts, unless one has a warning that is still to be told in full.</summary>
    public bool TryAdd(Census census)
    {
        if (!census.Kinds.Keys.All(kind => _kinds.GetValueOrDefault(kind)?.Told.Count == ToldInFull))
            return false;
        foreach ((Kind kind, long points) in census.Kinds)
            _kinds[kind].Untold += points;
        return true;
    }

    public void Write(Terminal terminal)
    {
        foreach ((Kind kind, Tally tally) in _kinds)
        {
            tally.Told.ForEach(terminal.Warn);
            if (tally.Untold == 0)
                continue;
            string morePoints = tally.Untold == 1 ? "1 more point is" : $"{tally.Untold} more points are";
            string status = ResultColumns.Name(kind.Status);
            // An older file has no reasons.
            string whereToLook = kind.Reason is null ? "" : " See the column reason." + kind.Reason.Ending;
            terminal.Warn($"{morePoints} {status} in the same way.{whereToLook}");
        }
    }

    /// <summary>
    /// Only a word that is known is shown, since another program may have put any text in the column.
    /// </summary>
    private static Kind KindOf(ResultRow row) =>
        new(
            row.Status,
            row.Reason is null ? null : Assessment.ByWord.GetValueOrDefault(row.Reason),
            row.Diagnosis?.Subject
        );

    /// <summary>Each kind of warning at a point, with its first row.</summary>
    private IEnumerable<(Kind Kind, ResultRow Row)> KindsAt(ResultRow[] point) =>
        point.Where(Counts).Select(row => (Kind: KindOf(row), row)).DistinctBy(warning => warning.Kind);

    /// <summary>That some choice was never made is ordinary, unless the user asked about it.</summary>
    private bool Counts(ResultRow row) =>
        row.Status != Status.Ok
        && (
            row.Status != Status.NoEvents
            || row.Level is not null
            || _targets.Contains(row.Metric)
            || MetricKinds.IsTyped(row.Metric)
        );

    private string Describe(ResultRow row, ResultRow[] point)
    {
        string[] metrics =
        [
            .. point
                .Where(other => Counts(other) && KindOf(other) == KindOf(row))
                .Select(other => RowNames.Title(other, beforeNode: " of ", beforeLevel: " at ")),
        ];
        string named = string.Join(", ", metrics.Take(MetricsNamed));
        if (metrics.Length > MetricsNamed)
            named += $" and {metrics.Length - MetricsNamed} more";
        string are = metrics.Length > 1 ? "are" : "is";
        string ending = row.Warning is string why ? ": " + why : "." + KindOf(row).Reason?.Ending;
        string subject = ControlCharacters.EscapeAll($"{Place(row)}: {named}");
        return $"{subject} {are} {ResultColumns.Name(row.Status)}{ending}";
    }

    /// <summary>Enough of a point's parameters to tell it from the others.</summary>
    private string Place(ResultRow row)
    {
        List<string?> parts = [row.Policy, row.Channel];
        foreach (Column column in row.Info.Columns.All)
        {
            bool tellsApart = column.Name is "lambda" or "delta" || _varying.Contains(column.Name);
            if (tellsApart && GivenColumns.Text(column, row) is string value)
                parts.Add($"{row.Info.Columns.Title(column.Name)} {value}");
        }

        return string.Join(", ", parts);
    }

    public readonly record struct Kind(Status Status, Reason? Reason, string? Subject);

    /// <summary>So many points, and how many of them have each kind of warning.</summary>
    public sealed record Census(long Points, Dictionary<Kind, long> Kinds);

    /// <summary>The points that have one kind of warning.</summary>
    private sealed class Tally
    {
        public List<string> Told { get; } = [];

        public long Untold { get; set; }
    }
}
