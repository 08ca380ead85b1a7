using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Solves a slice at ever higher cut-offs, until each of its metrics stands still or is seen to have no value.
/// </summary>
internal sealed class Refinement
{
    // Cut-offs that have not settled by then rise too slowly to get anywhere.
    private const int MostRounds = 120;

    private readonly Slice _slice;
    private readonly Func<Cutoffs, SolvedChain> _solve;
    private readonly PartLimits _limits;
    private readonly GrowthSearch _growth;
    private readonly Verdict[] _verdicts;
    private Trend? _trend;

    /// <param name="slice">What is followed.</param>
    /// <param name="loaded">Whether the chain begins in the loaded start.</param>
    /// <param name="solve">Gives the chain at some cut-offs.</param>
    /// <param name="isPolicyFixed">If not, it is chosen anew for each chain.</param>
    public Refinement(Slice slice, bool loaded, Func<Cutoffs, SolvedChain> solve, bool isPolicyFixed = true)
    {
        (_slice, _solve, _limits) = (slice, solve, new(slice, loaded));
        _growth = new(slice, _limits, solve, isPolicyFixed);
        _verdicts = Array.ConvertAll(slice.Metrics, metric => new Verdict(metric));
    }

    /// <summary>The last that was solved.</summary>
    public SolvedChain? Chain { get; private set; }

    /// <summary>Why the cut-offs could rise no further, or null.</summary>
    public string? Obstacle { get; private set; }

    /// <summary>A finding for each of the slice's metrics.</summary>
    public Finding[] Run()
    {
        try
        {
            Refine();
        }
        catch (ChainTooLargeException problem)
        {
            Obstacle = Stuck() + problem.Message;
            Array.ForEach(_verdicts, verdict => verdict.GiveUp(Chain, Obstacle));
        }

        if (Chain?.HasFarStates == true && _verdicts.Any(verdict => verdict.Finding!.Status == Status.Ok))
            Confirm(Chain);
        return Array.ConvertAll(_verdicts, verdict => verdict.Finding!);
    }

    private void Refine()
    {
        Cutoffs cutoffs = _limits.First();
        bool follows = false;
        for (int round = 0; round < MostRounds; round++)
        {
            Garbage.CollectAfter(steps: 0, Chain?.Size ?? 0);
            SolvedChain chain = _solve(cutoffs);
            (Chain, _trend) = (chain, new(chain, _trend));
            if (_growth.Revise(chain, _trend) is Cutoffs revised)
            {
                (cutoffs, follows, _trend, Chain) = (revised, false, null, null);
                Array.ForEach(_verdicts, verdict => verdict.Forget());
                continue;
            }

            Array.ForEach(_verdicts, verdict => verdict.Take(chain, follows));
            if (_verdicts.All(verdict => verdict.IsFinal || (verdict.Finding is not null && !chain.IsSmall)))
                return;
            Raising raising = new(chain, _trend, _limits);
            cutoffs = raising.Next(_verdicts.Any(verdict => verdict is { IsFinal: false, MovesMuch: true }));
            follows = raising.RaisesAll;
        }

        throw new ChainTooLargeException("its values do not stand still as the cut-offs rise");
    }

    private void Confirm(SolvedChain near)
    {
        try
        {
            // An odd level, so that the two differ in more than their size.
            SolvedChain further = _solve(near.Cutoffs with { FarLevel = 2 * Cutoffs.Far + 1 });
            Array.ForEach(_verdicts, verdict => verdict.Confirm(near, further));
        }
        catch (ChainTooLargeException problem)
        {
            Array.ForEach(_verdicts, verdict => verdict.Forget());
            Array.ForEach(_verdicts, verdict => verdict.GiveUp(near, problem.Message));
        }
    }

    private string Stuck()
    {
        string[] names = Array.ConvertAll(_trend?.Endless ?? [], part => _slice.Model.NameOf(_slice.Parts[part]));
        return names.Length == 0
            ? ""
            : $"{string.Join(", ", names)} kept rising with the cut-off, and may grow for ever; ";
    }
}
