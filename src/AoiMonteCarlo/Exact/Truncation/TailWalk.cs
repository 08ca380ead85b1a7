using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Follows the likeliest way up for each part of a chain, with no cut-off. A value may stand still only because a steep
/// cost, a condition or a fault begins further out.
/// </summary>
internal sealed class TailWalk
{
    // A way ends after so many outcomes. Where nothing can go wrong, it also ends at a mass that no cost makes up for.
    private const int MostOutcomes = 10_000;
    private const double LeastMass = 1e-300;

    // It begins no further below the highest levels, so that it gets well past them.
    private const double MostBelowTop = 500;

    // A term under this share of the largest shows that the terms fall.
    private const double DiedAway = 1e-20;

    // A product of two values beyond this, or below its inverse, is out of a double's range.
    private const double Huge = 1e150;

    private readonly HashSet<FaultSite> _wrong = new(ReferenceEqualityComparer.Instance);
    private readonly TruncatedChain _chain;
    private readonly Slot _slot;

    // Of the tallies in the last outcome.
    private readonly double[] _sizes;

    // By total, the largest and the last term that was added to it.
    private readonly (double Largest, double Last)[] _terms;
    private readonly (int Cell, int Total)[] _tallies;

    // The parts that have no cut-off on the way. One that grows, or whose higher levels nothing reads, keeps its own.
    private readonly int[] _free;
    private bool _lingersAndEnds;

    public TailWalk(TruncatedChain chain)
    {
        (_chain, _slot, _tallies) = (chain, new(chain.Space), chain.Space.Tallies);
        _sizes = new double[_tallies.Length];
        _terms = new (double, double)[chain.Sums.Totals.Length];
        Totals = new double[chain.Sums.Totals.Length];
        _free =
        [
            .. Enumerable.Range(0, chain.States.Width).Where(part => chain.IsOpen(part) && !chain.Cutoffs.Grows(part)),
        ];
        foreach (int part in _free.Where(part => !chain.HasSummedTail(part)))
            Climb(part, along: []);

        // A condition or a trap may need several parts high at once.
        int[] read = Array.FindAll(_free, part =>
            chain.Space.Reads.Thresholds.ContainsKey(chain.Space.Parts[part]) && !chain.HasSummedTail(part)
        );
        foreach (int part in read.Length > 1 ? read : [])
            Climb(part, along: read);
    }

    /// <summary>
    /// About what the states beyond would add to the typed totals, in absolute values. Where a part lingers at the end
    /// of its way, that is added to the slots and to an age too.
    /// </summary>
    public double[] Totals { get; }

    /// <summary>The formulas that go wrong on the way.</summary>
    public List<(FaultSite Site, Diagnosis Why)> Faults { get; } = [];

    /// <summary>A part that does not come down from the end of its way, or null.</summary>
    public StatePart? Trapped { get; private set; }

    /// <summary>Whether the terms of a metric's mean die away in the end, however they rise at first.</summary>
    public bool TermsFall(Metric metric) =>
        metric.Typed is null
            ? _lingersAndEnds
            : _terms[metric.Numerator[0].Total] is var (largest, last) && last < DiedAway * largest;

    private void Add(int total, double term)
    {
        Totals[total] += term;
        _terms[total] = term > 0 ? (Math.Max(_terms[total].Largest, term), term) : _terms[total];
    }

    /// <param name="along">Parts that rise with it where they can, however unlikely that is.</param>
    private void Climb(int part, int[] along)
    {
        if (LikeliestHigh(part) is not int first)
            return;
        double[] state = _chain.States[first].ToArray();
        (double foot, double pathMass) = (Math.Abs(state[part]), _chain.Distribution.Shares[first]);
        double footMass = _chain.MassesOf(part).First(at => at.Key == foot).Value;
        double fall = along.Length == 0 ? _chain.FallPerLevel(part) : 0;
        List<WayStep> steps = [];
        for (long end = _slot.Outcomes + MostOutcomes; _slot.Outcomes < end; )
        {
            // A queue has many ways to a level, whose mass is then that of the geometric tail.
            double level = Math.Abs(state[part]);
            double mass = Math.Max(pathMass, fall > 0 ? footMass * Math.Exp(fall * (foot - level)) : 0);
            if (mass < LeastMass && _chain.Space.FaultSites.Length == 0)
                break;
            steps.Add(new(level, pathMass, new double[_tallies.Length]));
            if (StepUp(state, part, along, IsBeyond(state) ? mass : 0, steps[^1]) is not double chance)
                return;
            pathMass = pathMass > LeastMass ? pathMass * chance : 0;
        }

        if (steps.Count > 0)
            Extrapolate(new(steps), part, state, pathMass);
    }

    /// <summary>Adds what lies past the state and the mass with which a way ends.</summary>
    private void Extrapolate(WayUp way, int part, double[] state, double mass)
    {
        // Terms that still rise may add up to anything.
        foreach (int tally in Enumerable.Range(0, _tallies.Length).Where(way.TermsRise))
            Add(_tallies[tally].Total, Huge);
        StatePart own = _chain.Space.Parts[part];
        bool hasRisen = Math.Abs(state[part]) > Math.Max(way.Halfway.Level, _chain.Cutoffs.Levels[part]);
        if (!hasRisen || !_chain.Space.MayTrap(own))
            return;
        if (mass > LeastMass)
            Linger(part, mass, way.MeanStay(mass));
        if (own.Kind != PartKind.Battery && way.Fades && TrapSearch.IsTrapped(_chain, part, state))
            Trapped ??= own;
    }

    /// <summary>
    /// Adds the rest of a geometric tail that begins with some mass, and lasts so many slots on average.
    /// </summary>
    private void Linger(int part, double mass, double slots)
    {
        _lingersAndEnds |= slots < Huge;
        slots = Math.Min(slots, Huge);
        Totals[(int)Total.Slots] += mass * slots;
        if (_chain.Space.Parts[part] is { Kind: PartKind.Age } age)
            Totals[TotalsLayout.Index(age.Node, NodeTotal.Level)] += mass * slots * slots;
        for (int tally = 0; tally < _sizes.Length; tally++)
            Totals[_tallies[tally].Total] += mass * slots * _sizes[tally];
    }

    private double NextBelow(int part, double level) => _chain.MassesOf(part).FirstOrDefault(at => at.Key < level).Key;

    private bool IsBeyond(double[] state) =>
        Array.Exists(_free, part => Math.Abs(state[part]) > _chain.Cutoffs.Levels[part]);

    /// <summary>Of the states of the long run in the upper half of a part's levels, and on no cut-off.</summary>
    private int? LikeliestHigh(int part)
    {
        double highest = _chain.LevelWithTail(part, share: 0);
        double half = Math.Max(highest / 2, NextBelow(part, highest) - MostBelowTop);
        (int? likeliest, double most) = (null, 0);
        for (int state = 0; state < _chain.States.Count; state++)
        {
            if (
                _chain.Distribution.Shares[state] > most
                && Math.Abs(_chain.States[state][part]) >= half
                && IsWithin(state)
            )
                (likeliest, most) = (state, _chain.Distribution.Shares[state]);
        }

        return likeliest;

        bool IsWithin(int state) =>
            Array.TrueForAll(_free, each => Math.Abs(_chain.States[state][each]) < _chain.Cutoffs.Levels[each]);
    }

    /// <summary>
    /// Adds a state of some mass, and makes it the likeliest next one in which the part is higher, or else as high.
    /// Gives the chance of that step, or null if there is none.
    /// </summary>
    private double? StepUp(double[] state, int part, int[] along, double mass, WayStep step)
    {
        (int Rise, int Along, double Chance) best = (0, 0, 0);
        _slot.Enter(state);
        while (_slot.TryPlay())
        {
            if (NewFault() is FaultSite site)
            {
                _slot.Now.CopyTo(state, 0);
                return Note(site);
            }

            for (int tally = 0; tally < _sizes.Length; tally++)
                _sizes[tally] = Math.Abs(_slot.Values[_tallies[tally].Cell]);
            for (int tally = 0; tally < _sizes.Length && mass > 0; tally++)
            {
                double term = mass * _slot.Tree.Probability * _sizes[tally];
                Add(_tallies[tally].Total, term);
                step.Terms[tally] += term;
            }

            step.ChanceOfFall += RiseOf(part) < 0 ? _slot.Tree.Probability : 0;
            (int, int, double) own = (RiseOf(part), along.Sum(RiseOf), _slot.Tree.Probability);
            if (own.CompareTo(best) <= 0)
                continue;
            best = own;
            _slot.Next.CopyTo(state, 0);
            _chain.Cutoffs.Keep(state);
            Array.ForEach(_free, each => state[each] = _slot.Next[each]);
        }

        return best.Chance > 0 ? best.Chance : null;
    }

    private int RiseOf(int part) => Math.Abs(_slot.Next[part]).CompareTo(Math.Abs(_slot.Now[part]));

    private FaultSite? NewFault() =>
        Array.Find(_chain.Space.FaultSites, site => !_wrong.Contains(site) && _slot.GoesWrong(site));

    /// <summary>The slot can then play no more, so the step is taken anew, unless the fault lasts.</summary>
    private double? Note(FaultSite site)
    {
        _wrong.Add(site);
        if (
            !_chain.Cutoffs.HasFarPart(_slot.Now)
            && !_chain.Space.Tape.Closure([site.Cell], through: _ => true).Any(IsOutOfRange)
        )
            Faults.Add((site, ChainFaults.Describe(_slot, site)));
        return site.Lasts ? null : 1;
    }

    /// <summary>An overflow or an underflow is no fault of the model.</summary>
    private bool IsOutOfRange(int cell) =>
        Math.Abs(_slot.Values[cell]) is > Huge and < double.PositiveInfinity or > 0 and < 1 / Huge
        || (
            _chain.Space.Tape.Cells[cell]
                is { Operation: Operation.Exp or Operation.Power or Operation.Erfc or Operation.Binomial } power
            && Math.Abs(_slot.Values[cell]) is 0 or double.PositiveInfinity
            && _slot.Values[power.A] != 0
        );
}
