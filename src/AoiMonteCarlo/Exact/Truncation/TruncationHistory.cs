namespace AoiMonteCarlo.Exact;

/// <summary>How a state space's chain has changed as its cut-offs rose.</summary>
internal sealed class TruncationHistory
{
    /// <summary>An overshoot above this is far from negligible.</summary>
    public const double HighOvershoot = 1e-4;

    // A high overshoot that keeps this share of itself from one cut-off to the next is stuck.
    private const double StuckShare = 0.6;

    // Tails that have not begun to fall after so many raises may have no end.
    private const int LongStuck = 4;

    // An age's tail has not begun until its cut-off is so many rounds high.
    private const double RoundsBeforeTail = 2;

    // A part bears a stuck overshoot if it has about this share of the highest.
    private const double BornShare = 0.1;

    private readonly double[] _overshoots;
    private readonly double[] _overshootsBefore;
    private readonly int _stuckFor;
    private readonly double _logOfSize;
    private readonly double _logOfBox;

    /// <param name="before">Up to the one before, if the same parts grew in that.</param>
    public TruncationHistory(TruncatedChain chain, CutoffBounds bounds, TruncationHistory? before)
    {
        double[] levels = chain.Cutoffs.Levels;
        _overshoots = [.. levels.Select((_, part) => chain.Overshoot(part))];
        _overshootsBefore = before?._overshoots ?? Array.ConvertAll(levels, _ => double.PositiveInfinity);
        ToTail =
        [
            .. levels.Select((level, part) => chain.IsOpen(part) ? RoundsBeforeTail * bounds.Round(part) / level : 0),
        ];
        _stuckFor =
            before is not null
            && ToTail.All(factor => factor <= 1)
            && IsStuck(chain.HighestOvershoot, _overshootsBefore.Append(0).Max())
                ? before._stuckFor + 1
                : 0;
        _logOfSize = Math.Log(chain.Size);
        _logOfBox = levels.Where(double.IsFinite).Sum(level => Math.Log(Math.Max(level, 1)));
        Power = Math.Clamp((_logOfSize - (before?._logOfSize ?? 0)) / (_logOfBox - (before?._logOfBox ?? 0)), 0, 1);
        IsFirst = before is null;
    }

    public bool IsFirst { get; }

    /// <summary>By part, the factor by which its cut-off must at least rise before its tail begins.</summary>
    public double[] ToTail { get; }

    /// <summary>The states have grown as this power of the box of all levels.</summary>
    public double Power { get; }

    /// <summary>Where the overshoot has not fallen for long, the parts that bear it. Two may take turns.</summary>
    public int[] Endless =>
        [
            .. Enumerable
                .Range(0, _overshoots.Length)
                .Where(part =>
                    _stuckFor >= LongStuck
                    && IsStuck(Math.Max(_overshoots[part], _overshootsBefore[part]), BornShare * _overshoots.Max())
                ),
        ];

    /// <summary>
    /// Whether a part's overshoot did not fall at the last raise, although its tail should have begun.
    /// </summary>
    public bool IsStuck(int part) => ToTail[part] <= 1 && IsStuck(_overshoots[part], _overshootsBefore[part]);

    private static bool IsStuck(double overshoot, double before) =>
        overshoot > HighOvershoot && overshoot >= StuckShare * before;
}
