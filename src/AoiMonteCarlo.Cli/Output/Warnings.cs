using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Collects the rows that are not ok. The first few of each kind are told in full, and the rest are counted.</summary>
internal sealed class Warnings(Manifest? manifest)
{
    private const int ToldInFull = 3,
        MetricsNamed = 4;

    private readonly string[] _targets = [.. manifest?.Targets ?? []];
    private readonly HashSet<string> _varying = [.. manifest?.VaryingColumns ?? []];

    private readonly OrderedDictionary<(Status Status, Check Check), (long Points, List<string> Told)> _kinds = [];
    private readonly List<(Status, Check)> _atThisPoint = [];

    public bool Any => _kinds.Count > 0;

    public void Add(ResultRow[] point)
    {
        _atThisPoint.Clear();
        foreach (ResultRow row in point)
        {
            (Status, Check) kind = (row.Status, row.Diagnosis.Check);
            if (!Counts(row) || _atThisPoint.Contains(kind))
                continue;
            _atThisPoint.Add(kind);
            (long points, List<string> told) = _kinds.TryGetValue(kind, out (long, List<string>) sofar)
                ? sofar
                : (0, []);
            if (points < ToldInFull)
                told.Add(Describe(row, point));
            _kinds[kind] = (points + 1, told);
        }
    }

    public void Write(Terminal terminal)
    {
        foreach (((Status status, _), (long points, List<string> told)) in _kinds)
        {
            told.ForEach(terminal.Warn);
            if (points > told.Count)
                terminal.Warn(
                    $"{points - told.Count} more point{(points - told.Count == 1 ? " is" : "s are")} {ResultColumns.Name(status)} in the same way. See the status column."
                );
        }
    }

    /// <summary>That some choice was never made is ordinary, unless the user asked about it.</summary>
    private bool Counts(ResultRow row) =>
        row.Status != Status.Ok
        && (row.Status != Status.NoEvents || row.Level is not null || _targets.Contains(row.Metric));

    private string Describe(ResultRow row, ResultRow[] point)
    {
        bool network = row["lambda"] is null;
        string[] metrics =
        [
            .. point
                .Where(other =>
                    Counts(other) && other.Status == row.Status && other.Diagnosis.Check == row.Diagnosis.Check
                )
                .Select(other =>
                    other.Metric
                    + (network && other.Node is not null ? " of " + other.Node : "")
                    + (other.Level is double level ? " at " + Numbers.Text(level) : "")
                ),
        ];
        IEnumerable<string> place = row
            .Info.Columns.All.Where(column => column.Name is "lambda" or "delta" || _varying.Contains(column.Name))
            .Select(column => GivenColumns.Text(column, row) is string value ? $"{column.Name} {value}" : null)
            .OfType<string>();
        string named =
            string.Join(", ", metrics.Take(MetricsNamed))
            + (metrics.Length > MetricsNamed ? $" and {metrics.Length - MetricsNamed} more" : "");
        return $"{string.Join(", ", [row.Policy, row.Channel, .. place])}: {named} {(metrics.Length > 1 ? "are" : "is")} {ResultColumns.Name(row.Status)}{(row.Warning is string why ? ": " + why : ".")}";
    }
}
