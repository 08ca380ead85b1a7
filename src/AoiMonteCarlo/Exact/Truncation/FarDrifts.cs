using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>How the parts that a chain has at the far level move there, and which metrics grow with them.</summary>
internal sealed class FarDrifts(TruncatedChain chain)
{
    // A level that falls by less than the first acts on the others as one that grows. The second is rounding, and a
    // level that wanders with no drift has no mean either.
    private const double SlightDrift = 1e-9;
    private const double NoDrift = 1e-13;

    // Whole steps add up exactly, and others to this.
    private const double Rounding = 1e-6;

    private readonly Dictionary<int, double> _drifts = [];

    /// <summary>Those that are at the far level in the long run.</summary>
    public int[] Parts => [.. chain.Sums.FarMoves.Keys.Select(far => far.Part).Distinct().Order()];

    /// <summary>Those that were taken to grow, and pass their cut-offs.</summary>
    public IEnumerable<int> Suspects =>
        Enumerable.Range(0, chain.States.Width).Where(part => chain.Cutoffs.Grows(part) && chain.IsCut(part));

    public bool AllKeepGrowing => Suspects.All(part => KeepsGrowing(part));

    /// <summary>
    /// The least mean change of a part at the far level, over the closed classes that have it there. It is −∞ where
    /// none has, where it only oscillates, or where the policy has no value there.
    /// </summary>
    public double Of(int part) =>
        _drifts.TryGetValue(part, out double drift)
            ? drift
            : _drifts[part] = chain.Sums.FarFaults.Any(site => site.Lasts)
                ? double.NegativeInfinity
                : chain
                    .Sums.FarMoves.Keys.Where(far => far.Part == part)
                    .Select(DriftIn)
                    .DefaultIfEmpty(double.NegativeInfinity)
                    .Min();

    /// <summary>The chance in a slot that a part at the far level comes back from there.</summary>
    public double Leaving(int part) =>
        chain
            .Sums.FarMoves.Where(far => far.Key.Part == part)
            .Select(far => far.Value.Leaving / far.Value.Mass)
            .Append(0)
            .Max();

    public bool KeepsGrowing(int part, double doubt = 0) => Of(part) >= -SlightDrift - doubt;

    /// <summary>
    /// Whether the level that a metric is the mean of keeps growing, or for another metric all far ones do.
    /// </summary>
    public bool KeepsGrowing(Metric metric) => LevelOf(metric) is int part ? KeepsGrowing(part) : AllKeepGrowing;

    /// <summary>Whether a metric is the mean of a level that grows for ever, or has no value where one does.</summary>
    public bool Outgrows(Metric metric) =>
        AllKeepGrowing
        && (
            LevelOf(metric) is int part
                ? Parts.Contains(part)
                : chain.Sums.FarFaults.Any(site => chain.Space.Spoils(site, metric))
        );

    /// <summary>For a metric that rises with a far part, unless that falls, however slightly.</summary>
    public Finding Growth(Metric metric) =>
        Array.Exists(Parts, part => Of(part) < -NoDrift)
            ? Finding.Unsupported(
                metric,
                "it rests on a level that is too near the edge of stability. Move the rates apart"
            )
            : Finding.Growing(metric);

    /// <summary>Where the cut-offs can rise no further, only a level that grows needs none of them.</summary>
    public Finding Unsolved(Metric metric, string cause) =>
        Outgrows(metric) ? Growth(metric) : Finding.Unsupported(metric, cause);

    private int? LevelOf(Metric metric) =>
        metric.Kind is MetricKind.Aoi or MetricKind.Queue or MetricKind.Delay
            ? chain.Space.PlaceOf(chain.Space.LevelOf(metric.Node))
            : null;

    private double DriftIn((int Part, int Class) far)
    {
        FarMoves moves = chain.Sums.FarMoves[far];
        double drift = moves.Drift / moves.Mass;
        return Math.Abs(drift) <= SlightDrift && OnlyOscillates(far.Part, far.Class) ? double.NegativeInfinity : drift;
    }

    /// <summary>
    /// Whether a part's changes sum to 0 on every way from a state back to it. If not, it wanders ever further.
    /// </summary>
    private bool OnlyOscillates(int part, int closedClass)
    {
        Slot slot = new(chain.Space);
        double[] next = new double[chain.States.Width];
        int first = Array.IndexOf(chain.Distribution.ClassOf, closedClass);
        Dictionary<int, double> heights = new() { [first] = 0 };
        Queue<int> open = new([first]);
        while (open.TryDequeue(out int state))
        {
            slot.Enter(chain.States[state]);
            while (slot.TryPlay())
            {
                double height = heights[state] + (slot.Next[part] - slot.Now[part]);
                slot.Next.CopyTo(next, 0);
                chain.Cutoffs.Keep(next);
                int to = chain.States.Find(next);
                if (heights.TryAdd(to, height))
                    open.Enqueue(to);
                else if (Math.Abs(heights[to] - height) > Rounding)
                    return false;
            }
        }

        return true;
    }
}
