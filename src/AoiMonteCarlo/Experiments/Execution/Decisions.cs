using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Policies;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Experiments;

/// <summary>What the policy of one point does in each state that it visits.</summary>
/// <param name="Parts">The names of a state's numbers.</param>
/// <param name="Visits">In rising order of their states.</param>
internal sealed record Decisions(string[] Parts, string[] Nodes, Visit[] Visits)
{
    private const string Share = "share";

    public static string OptimalPolicy => BuiltInPolicies.All.First(policy => policy.Minimizes).Name;

    public string[] Columns => [.. Parts, .. Nodes.Select(node => node + ".send"), Share];

    /// <summary>As cells under the <see cref="Columns"/>.</summary>
    public IEnumerable<object?[]> Rows =>
        Visits.Select(visit => (object?[])[.. visit.State.Concat(visit.Sends).Select(Tracer.Cell), visit.Share]);

    /// <exception cref="ExperimentException">The grid is not one point, or that has no chain.</exception>
    public static Decisions Of(Grid grid, IProgress<RunProgress>? progress, CancellationToken cancellation)
    {
        if (grid.Count > 1)
        {
            throw new ExperimentException(
                $"decisions shows one point, and these options make {grid.Count}: {string.Join("; ", grid.Outline)}. "
                    + $"Give each axis one value, with --set for a parameter or a node's key.",
                setting: null
            );
        }

        Workers workers = Workers.Unwatched(grid.Rules.Threads, cancellation) with { Meter = new(points: 1, progress) };
        TruncatedChain chain = new ExactPoint(grid[0], new(workers.Threads)).PolicysChain();
        return new(
            [.. chain.Space.Parts.Select(chain.Space.Model.NameOf)],
            [.. grid[0].Nodes.Select(node => node.Name)],
            VisitedStates.Of(chain)
        );
    }

    /// <summary>A part's place. Its node's name may be left out where no other part has the rest.</summary>
    /// <exception cref="ExperimentException">There is no such part.</exception>
    public int PlaceOf(string name, string option)
    {
        string[] alike = Array.FindAll(Parts, part => Names.Comparer.Equals(part.Split('.')[^1], name));
        string? found = Names.Find(name, Parts) ?? (alike is [string only] ? only : null);
        return found is not null
            ? Array.IndexOf(Parts, found)
            : throw new ExperimentException(
                $"--{option}: the state has no one part '{Names.Clip(name)}'. "
                    + $"It has {string.Join(", ", Parts.DefaultIfEmpty("none"))}."
            );
    }

    /// <summary>The states that meet conditions such as <c>s.battery=2</c> or <c>age&lt;=20</c>.</summary>
    /// <exception cref="ExperimentException">One is no condition, or no state meets them.</exception>
    public Decisions Where(string conditions)
    {
        (int Part, Func<double, bool> Holds)[] tests =
        [
            .. Condition
                .ListOf(conditions)
                .Select(condition => (PlaceOf(condition.Name, "where"), condition.OnNumbers())),
        ];
        Visit[] visits = Array.FindAll(Visits, visit => tests.All(test => test.Holds(visit.State[test.Part])));
        return visits.Length > 0
            ? this with
            {
                Visits = visits,
            }
            : throw new ExperimentException($"--where: no state that is visited meets {Names.Clip(conditions)}.");
    }
}
