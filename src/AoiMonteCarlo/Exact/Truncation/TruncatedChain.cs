using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>The long run of a state space at one set of cut-offs.</summary>
internal sealed class TruncatedChain
{
    /// <summary>So few states are solved in a moment.</summary>
    public const int SmallSize = 10_000;

    // A tenth of what a value may still move by, since the overshoot is about the mass that a cut-off misplaces.
    private const double SmallOvershoot = 1e-7;
    private const int StatesAtOnce = 1 << 13;

    private readonly bool[] _passes;
    private readonly BatteryTail? _tail;
    private readonly Dictionary<int, KeyValuePair<double, double>[]> _masses = [];

    /// <exception cref="ChainTooLargeException">It passes a limit.</exception>
    public TruncatedChain(StateSpace space, Cutoffs cutoffs, ChainBudget budget, bool sumsTail = false)
    {
        (Space, Cutoffs) = (space, cutoffs);
        ReachabilitySearch search = new(space, cutoffs, budget);
        (States, _passes) = (search.States, search.Passes);
        Distribution = LimitingDistribution.Of(() => search.Chain(space.StateAt(space.Model.Start)), budget.Work);
        _tail = sumsTail ? BatteryTail.Find(space, cutoffs, States, Distribution) : null;
        Distribution = Distribution with { Shares = _tail?.Shares ?? Distribution.Shares };
        Sums = Sum(States.Count, budget, (state, slot, sums) =>
        {
            slot.Enter(States[state]);
            sums.Add(
                slot,
                state,
                Distribution.Shares[state],
                Distribution.Visits?[state] ?? 0,
                Distribution.ClassOf[state]
            );
        });
    }

    /// <summary>
    /// From a <see cref="MarginalCoupling"/>. Each part has its true masses, and each sum over the factors its true
    /// mean.
    /// </summary>
    public TruncatedChain(
        StateSpace space,
        Cutoffs cutoffs,
        ChosenShares longRun,
        ChoiceReach choices,
        ChainBudget budget
    )
    {
        (Space, Cutoffs, States, Choices, _passes) = (space, cutoffs, longRun.States, choices, choices.Passes);
        Distribution = new(new double[States.Count], new int[States.Count], Visits: null);
        foreach (ChosenShare chosen in longRun.Shares)
            Distribution.Shares[chosen.State] += chosen.Share;
        Sums = Sum(longRun.Shares.Length, budget, (place, slot, sums) =>
        {
            (int state, ulong senders, double share) = longRun.Shares[place];
            slot.Enter(States[state]);
            slot.Choose(senders);
            sums.Add(slot, state, share, visits: 0, closedClass: 0);
        });
    }

    public StateSpace Space { get; }

    public Cutoffs Cutoffs { get; }

    public StateSet States { get; }

    public LimitingDistribution Distribution { get; }

    public ExpectedTotals Sums { get; }

    /// <summary>Null unless the policy was chosen within these cut-offs.</summary>
    public ChoiceReach? Choices { get; init; }

    /// <summary>Its states, or for a policy that was chosen those of all choices.</summary>
    public int Size => Math.Max(Choices?.States ?? 0, States.Count);

    /// <summary>Null while the overshoots are too large for what lies beyond to matter.</summary>
    public TailWalk? Walk => HasSmallOvershoots ? field ??= new(this) : null;

    public FarDrifts Drifts => field ??= new(this);

    public double HighestOvershoot => Enumerable.Range(0, States.Width).Select(Overshoot).Append(0).Max();

    /// <summary>Whether it is so quick to solve that it is refined further than it need be.</summary>
    public bool IsSmall => Size < SmallSize;

    /// <summary>Until it has, values that stand still prove nothing.</summary>
    public bool HasSmallOvershoots => HighestOvershoot <= SmallOvershoot;

    public bool IsExact => !Enumerable.Range(0, States.Width).Any(IsOpen);

    /// <summary>
    /// The mean square of what a part's cut-off takes from it in a slot. For a part that was cut off on the way in and
    /// then stands still, it is the mass that is left where the cut-off put it.
    /// </summary>
    public double Overshoot(int part) =>
        !IsCut(part) || Cutoffs.Grows(part) ? 0
        : Sums.Overshoots[part] > 0 || !_passes[part] ? Sums.Overshoots[part]
        : MassAtCutoff(part);

    /// <summary>What its cut-off takes from an age's mean, if the age stays beyond for a geometric time.</summary>
    public double MeanExcess(int part)
    {
        (double inSlot, double there) = (Sums.Overshoots[part], MassAtCutoff(part));
        return inSlot == 0 || !IsCut(part) || inSlot > there || Cutoffs.Rules[part] != Beyond.Stays
            ? inSlot
            : inSlot / Math.Max(1 - inSlot / there, 0);
    }

    /// <summary>How fast a part's mass falls below its cut-off, in natural logarithms.</summary>
    public double FallPerLevel(int part)
    {
        // The mass of the third and the fourth of five stretches is away from both the bulk and the pile at the end.
        const int stretches = 5;
        double length = Math.Max(Math.Floor(Cutoffs.Levels[part] / stretches), 1);
        (double inner, double outer) = (0, 0);
        for (int state = 0; state < States.Count; state++)
        {
            double stretchesBelow = Math.Floor((Cutoffs.Levels[part] - Math.Abs(States[state][part])) / length);
            outer += stretchesBelow == 1 ? Distribution.Shares[state] : 0;
            inner += stretchesBelow == 2 ? Distribution.Shares[state] : 0;
        }

        return outer > 0 ? Math.Log(inner / outer) / length : 0;
    }

    /// <summary>
    /// Whether a higher cut-off could change anything. Where a part grows, only which class is entered.
    /// </summary>
    public bool IsOpen(int part) => IsCut(part) && (!Cutoffs.Grows(part) || Distribution.Visits is not null);

    public bool HasSummedTail(int part) => _tail?.Part == part;

    public bool IsCut(int part) => (Choices?.Passes ?? _passes)[part] && !Space.IsExactAt(part, Cutoffs.Levels[part]);

    /// <summary>How a formula that the metric rests on goes wrong, or null.</summary>
    public Diagnosis? FaultOf(Metric metric)
    {
        if (
            Array.Find(Space.FaultSites, each => Sums.Faults.ContainsKey(each) && Space.Spoils(each, metric))
            is not FaultSite site
        )
            return Space.FaultSites.Length > 0
                ? Walk?.Faults.FirstOrDefault(fault => Space.Spoils(fault.Site, metric)).Why
                : null;
        Slot slot = new(Space);
        slot.Enter(States[Sums.Faults[site]]);
        while (slot.TryPlay() && !slot.GoesWrong(site)) { }
        return ChainFaults.Describe(slot, site);
    }

    /// <summary>The least level of a part above which it spends no more than a share of the slots.</summary>
    public double LevelWithTail(int part, double share) =>
        MassesOf(part).FirstOrDefault(at => (share -= at.Value) < 0, MassesOf(part)[^1]).Key;

    public ChainValue Value(Metric metric) => ChainValue.Of(metric, this);

    /// <summary>By the size of a part, from the highest down.</summary>
    public KeyValuePair<double, double>[] MassesOf(int part) =>
        _masses.GetValueOrDefault(part) ?? (_masses[part] = FindMasses(part));

    private double MassAtCutoff(int part)
    {
        double least = Cutoffs.Levels[part] - (Cutoffs.Rules[part] == Beyond.Wraps ? Cutoffs.Lap(part) : 0);
        return MassesOf(part).TakeWhile(at => at.Key >= least).Sum(at => at.Value);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private KeyValuePair<double, double>[] FindMasses(int part)
    {
        Dictionary<double, double> masses = [];
        for (int state = 0; state < States.Count; state++)
            CollectionsMarshal.GetValueRefOrAddDefault(masses, Math.Abs(States[state][part]), out _) +=
                Distribution.Shares[state];
        return [.. masses.OrderByDescending(at => at.Key)];
    }

    private ExpectedTotals Sum(int count, ChainBudget budget, Action<int, Slot, ExpectedTotals> add)
    {
        ExpectedTotals[] stretches = new ExpectedTotals[SolverThreads.Stretches(count, StatesAtOnce)];
        long outcomes = 0;
        budget.Work.Threads.InStretches(count, StatesAtOnce, (number, first, end) =>
        {
            Slot slot = new(Space);
            ExpectedTotals sums = stretches[number] = new(Space, Cutoffs);
            for (int place = first; place < end; place++)
            {
                budget.Work.Threads.Options.CancellationToken.ThrowIfCancellationRequested();
                add(place, slot, sums);
            }

            Interlocked.Add(ref outcomes, slot.Outcomes);
        });
        budget.SpendOnOutcomes(Space, outcomes);
        Array.ForEach(stretches[1..], stretches[0].Add);
        return stretches[0];
    }
}
