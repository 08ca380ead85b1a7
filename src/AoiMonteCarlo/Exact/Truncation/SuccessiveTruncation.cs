using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>A finding, and how far its value may be off.</summary>
internal readonly record struct Approximation(Finding Finding, double Error = 0);

/// <summary>What was found of each metric, the last chain solved, and why the cut-offs could rise no further.</summary>
internal sealed record TruncationResult(Approximation[] Found, TruncatedChain? Chain, string? Obstacle);

/// <summary>
/// Truncation with augmentation: a step past a cut-off lands on it. The chain is solved at ever higher cut-offs, until
/// each of its metrics stands still or is seen to have no value.
/// </summary>
internal sealed class SuccessiveTruncation(Truncations truncations)
{
    // Cut-offs that have not settled by then rise too slowly to get anywhere.
    private const int MostRounds = 120;

    private readonly StateSpace _space = truncations.Space;
    private readonly CutoffBounds _bounds = truncations.Bounds;
    private readonly StabilityTest _stability = new(truncations);
    private readonly LastingChange _lasting = new(truncations);
    private readonly ConvergenceTest[] _tests =
    [
        .. truncations.Space.Metrics.Select(metric => new ConvergenceTest(metric)),
    ];
    private TruncatedChain? _chain;
    private TruncationHistory? _history;

    public TruncationResult Run()
    {
        string? obstacle = null;
        try
        {
            Refine();
        }
        catch (ChainTooLargeException problem)
        {
            obstacle = Stuck() + problem.Message;
        }

        Finding[] findings = [.. _tests.Zip(_space.Metrics, (test, metric) => test.Finding ?? Unsolved(metric))];
        if (_chain?.Drifts.Parts.Length > 0)
            findings = FarLevels.Confirm(findings, _chain, truncations.Solve);
        return new(
            [.. findings.Zip(_tests, (finding, test) => new Approximation(finding, test.Error))],
            _chain,
            obstacle
        );

        Finding Unsolved(Metric metric) =>
            _chain?.Drifts.Unsolved(metric, obstacle!) ?? Finding.Unsupported(metric, obstacle!);
    }

    private void Refine()
    {
        Cutoffs cutoffs = _bounds.First();
        bool follows = false;
        for (int round = 0; round < MostRounds; round++)
        {
            Garbage.CollectAfter(_chain?.Size ?? 0, _chain?.States.Count ?? 0);
            TruncatedChain chain = truncations.Solve(cutoffs);
            (_chain, _history) = (chain, new(chain, _bounds, _history));
            if (_stability.Revise(chain, _history) is Cutoffs revised)
            {
                (cutoffs, follows, _history, _chain) = (revised, false, null, null);
                Array.ForEach(_tests, test => test.Forget());
                continue;
            }

            bool isTypical = !_lasting.IsSeenIn(chain);
            Array.ForEach(_tests, test => test.Take(chain, follows, isTypical));
            if (_tests.All(test => test.IsFinal || (test.Finding is not null && !chain.IsSmall)))
                return;
            CutoffSelection selection = new(chain, _history, _bounds);
            cutoffs = selection.Next(!isTypical || _tests.Any(test => test is { IsFinal: false, MovesMuch: true }));
            follows = selection.RaisesAll;
        }

        throw new ChainTooLargeException("its values do not stand still as the cut-offs rise");
    }

    private string Stuck()
    {
        string[] names = Array.ConvertAll(_history?.Endless ?? [], part => _space.Model.NameOf(_space.Parts[part]));
        return names.Length == 0
            ? ""
            : $"{string.Join(", ", names)} kept rising with the cut-off, and may grow for ever; ";
    }
}
