using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>Who sends in each state of a state space. Beyond a cut-off it does what it does there.</summary>
internal sealed class DecisionTable : ChainPolicy
{
    // At its cut-off a queue loses packets for nothing, which would tempt a policy to let it grow. So a longer queue
    // is served as one this far below.
    private const double QueueShare = 0.75;

    private readonly StateSpace _space;
    private readonly Cutoffs _cutoffs;
    private readonly Cutoffs _inner;
    private readonly StateSet _states;
    private readonly ulong[] _senders;
    private readonly Lazy<DenseDecisions?> _dense;

    /// <param name="space">The parts that it sees.</param>
    /// <param name="states">All that any choices reach.</param>
    /// <param name="senders">By state.</param>
    public DecisionTable(StateSpace space, Cutoffs cutoffs, StateSet states, ulong[] senders)
    {
        (_space, _cutoffs, _states, _senders) = (space, cutoffs, states, senders);
        _inner = cutoffs with { Levels = [.. cutoffs.Levels.Select(InnerLevel)] };
        _dense = new(() => DenseDecisions.Of(space, _inner, states, senders));

        double InnerLevel(double level, int part) =>
            Parts[part].Kind == PartKind.Queue && !space.IsExactAt(part, level)
                ? Math.Ceiling(QueueShare * level)
                : level;
    }

    public StatePart[] Parts => _space.Parts;

    /// <inheritdoc cref="DenseDecisions.Of"/>
    public DenseDecisions? Dense => _dense.Value;

    public int Count => _states.Count;

    public override IEnumerable<(StatePart Part, Need Need)> Reads =>
        Parts.Select(
            (part, place) => (part, _space.NeedOf(part).And(new(_cutoffs.Levels[place] - 1, EndsThere: true)))
        );

    /// <summary>The state is used up. Nodes that cannot send may be among those chosen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Senders(Span<double> state, ulong able)
    {
        _inner.Keep(state);
        int number = _states.Find(state);
        return number == StateSet.Missing ? Neediest(state, able) : _senders[number];
    }

    public override Func<ulong> DecisionIn(Slot slot)
    {
        int[] places = Array.ConvertAll(Parts, slot.Space.PlaceOf);
        double[] state = new double[places.Length];
        return () =>
        {
            for (int part = 0; part < state.Length; part++)
                state[part] = slot.Now[places[part]];
            return Senders(state, slot.Able);
        };
    }

    /// <summary>
    /// A state that no choices reach can only follow a cut-off or a loaded start. There the highest age or queue is
    /// served, which leads back.
    /// </summary>
    private ulong Neediest(ReadOnlySpan<double> state, ulong able)
    {
        (ulong neediest, double highest) = (able & ~(able - 1), 0);
        for (int part = 0; part < state.Length; part++)
        {
            if (
                Parts[part].Kind is PartKind.Age or PartKind.Queue
                && able.Has(Parts[part].Node)
                && state[part] > highest
            )
                (neediest, highest) = (NodeSet.Of(Parts[part].Node), state[part]);
        }

        return neediest;
    }
}
