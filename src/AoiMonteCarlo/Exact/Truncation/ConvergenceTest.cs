using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>Follows one metric over rising cut-offs, and says when it has a value or has none.</summary>
internal sealed class ConvergenceTest(Metric metric)
{
    /// <summary>A value stands still if raising every cut-off moves it by no more than this share.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>What a small chain is refined to.</summary>
    public const double FineTolerance = 1e-10;

    // A value that moves by this share has a long way to go.
    private const double LargeMove = 1e-2;

    // With next to no mass at the cut-offs, a sum that gains twice as much at each doubling has terms that do not fall.
    private const double TwiceAsMuch = 2 - 1e-6;
    private const int MostRises = 3;

    // Below this the solvers no longer keep masses in proportion.
    private const double LeastSoundOvershoot = 1e-130;

    // A value under this, which so many raises in a row have more than halved, is 0. One raise may halve a true value,
    // if the mass that was piled on the cut-off lay where the metric is largest.
    private const double Nothing = 1e-13;
    private const int FallsToNothing = 2;

    // Where a raise leaves this share of the overshoot, the moves to come add up to more, up to so many times the last.
    private const double HeavyTail = 1.0 / 3;
    private const double MostToCome = 100;

    private ChainValue? _last;
    private double _lastOvershoot;
    private double _lastGain = double.PositiveInfinity;
    private int _rises;
    private int _falls;
    private bool _isUnsettled;

    /// <summary>Null while nothing can be said.</summary>
    public Finding? Finding { get; private set; }

    /// <summary>Whether higher cut-offs could add no digit.</summary>
    public bool IsFinal { get; private set; }

    /// <summary>Whether it has so far to go that small raises would not get there.</summary>
    public bool MovesMuch { get; private set; }

    /// <summary>How far its value may be off.</summary>
    public double Error { get; private set; }

    /// <param name="chain">At the latest cut-offs.</param>
    /// <param name="follows">Whether all of them that matter have risen since the last.</param>
    /// <param name="isTypical">If not, the long run may lie elsewhere, and its value proves nothing.</param>
    public void Take(TruncatedChain chain, bool follows, bool isTypical)
    {
        if (IsFinal)
            return;
        if (chain.FaultOf(metric) is Diagnosis fault)
        {
            // A steep cost that was sound at all likely levels has only overflowed.
            Settle(
                _isUnsettled && chain.Sums.Faults.Count > 0
                    ? Finding.Unsupported(metric, ChainTooLargeException.Overflows)
                    : Finding.Failed(metric, Method.Exact, fault)
            );
            return;
        }

        (ChainValue? last, ChainValue now) = (follows ? _last : null, chain.Value(metric));
        if (!double.IsFinite(now.Value ?? 0))
        {
            Settle(Finding.Unsupported(metric, ChainTooLargeException.Overflows));
            return;
        }

        (_last, Finding, MovesMuch, _isUnsettled, Error) = (now, null, false, false, 0);
        if (!isTypical || !chain.HasSmallOvershoots || !chain.Drifts.AllKeepGrowing)
            (_rises, _falls, _lastGain) = (0, 0, double.PositiveInfinity);
        else if (chain.Drifts.Outgrows(metric))
            Settle(chain.Drifts.Growth(metric));
        else if (chain.IsExact)
            Settle(Finding.Exact(metric, now.Value));
        else if (last is ChainValue before)
            Compare(before, now, chain);
        _lastOvershoot = chain.HighestOvershoot;
    }

    public void Forget()
    {
        if (Finding?.Status != Status.Invalid)
            (Finding, IsFinal, _last, _rises, _falls) = (null, false, null, 0, 0);
    }

    private void Settle(Finding finding) => (Finding, IsFinal) = (finding, true);

    /// <summary>
    /// As a multiple of the last: twice a geometric series. In a heavy tail they fall more slowly than overshoots.
    /// </summary>
    private static double MovesToCome(double overshootRatio, double moveRatio)
    {
        if (overshootRatio is not (> HeavyTail and < 1))
            return 1;

        // A cost that rises as a power takes from the power of the tail, and is taken to leave a third of it.
        double ratio = moveRatio > Math.Cbrt(overshootRatio) ? moveRatio : Math.Cbrt(overshootRatio);
        return Math.Min(2 * ratio / Math.Max(1 - ratio, 0), MostToCome);
    }

    private void Compare(ChainValue before, ChainValue now, TruncatedChain chain)
    {
        double gain = Math.Abs(now.Value - before.Value ?? 0);
        _falls = gain > Math.Abs(now.Value ?? 0) ? _falls + 1 : 0;
        if (_falls >= FallsToNothing && Math.Abs(now.Value!.Value) < Nothing)
        {
            // It happens only on the cut-offs, as where two ages that always differ are equal there.
            Settle(Finding.Exact(metric, 0));
            return;
        }

        MovesMuch = !before.AgreesWith(now, LargeMove);
        bool keepsRising =
            MovesMuch
            && !metric.IsBounded
            && gain > 0
            && gain >= TwiceAsMuch * _lastGain
            && _lastOvershoot > LeastSoundOvershoot
            && !chain.Walk!.TermsFall(metric);
        double toCome = MovesToCome(chain.HighestOvershoot / _lastOvershoot, gain / _lastGain);
        (_rises, _lastGain) = (keepsRising ? _rises + 1 : 0, gain);
        (_isUnsettled, Error) = (
            !before.AgreesWith(now with { Unseen = now.Unseen + (toCome - 1) * gain }, Tolerance),
            toCome * gain + now.Unseen
        );
        MovesMuch |= _isUnsettled && chain.HighestOvershoot > HeavyTail * _lastOvershoot;
        if (_rises == MostRises)
            Settle(Finding.Growing(metric));
        else if (!_isUnsettled)
            (Finding, IsFinal) = (Finding.Exact(metric, now.Value), before.AgreesWith(now, FineTolerance));
    }
}
