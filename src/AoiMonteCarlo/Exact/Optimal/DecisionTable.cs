using System.Numerics;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>Who sends in each state of a state space. Beyond a cut-off it does what it does there.</summary>
internal sealed class DecisionTable : ChainPolicy
{
    /// <summary>For a state in which every choice is forbidden.</summary>
    public const short NoChoice = -1;

    // At its cut-off a queue loses packets for nothing, which would tempt a policy to let it grow. So a longer queue
    // is served as one this far below.
    private const double QueueShare = 0.75;

    private readonly StateSpace _space;
    private readonly Cutoffs _inner;
    private readonly DecisionStates _states;
    private readonly ulong[] _sets;
    private readonly short[] _choices;
    private readonly Lazy<DenseDecisions?> _dense;

    /// <param name="actions">Its state space has the parts that the table sees.</param>
    /// <param name="states">All that any choices reach.</param>
    /// <param name="choices">By state, the place of its senders among the sets.</param>
    public DecisionTable(ActionSet actions, DecisionStates states, short[] choices)
    {
        (_space, _sets, _states, _choices) = (actions.Space, actions.Sets, states, choices);
        _inner = states.Cutoffs with { Levels = [.. states.Cutoffs.Levels.Select(InnerLevel)] };
        _dense = new(() => DenseDecisions.Of(_space, _inner, this));

        double InnerLevel(double level, int part) =>
            Parts[part].Kind == PartKind.Queue && !_space.IsExactAt(part, level)
                ? Math.Ceiling(QueueShare * level)
                : level;
    }

    public StatePart[] Parts => _space.Parts;

    /// <summary>Those within which it is the best.</summary>
    public Cutoffs Cutoffs => _states.Cutoffs;

    /// <inheritdoc cref="DenseDecisions.Of"/>
    public DenseDecisions? Dense => _dense.Value;

    /// <summary>Whether it does anywhere what it does at a lower level, although it has a decision there.</summary>
    public bool DiscardsDecisions => !_inner.Levels.SequenceEqual(Cutoffs.Levels);

    public override bool IsOptimum => true;

    public override IEnumerable<(StatePart Part, Need Need)> Reads =>
        Parts.Select((part, place) => (part, _space.NeedOf(part).And(new(Cutoffs.Levels[place] - 1, EndsThere: true))));

    public override IEnumerable<(StatePart Part, double Period)> Periods =>
        from part in Parts.Index()
        where _inner.Rules[part.Index] == Beyond.Wraps
        select (part.Item, _inner.Lap(part.Index));

    /// <summary>The state is used up. Nodes that cannot send may be among those chosen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Senders(Span<double> state, ulong able)
    {
        _inner.Keep(state);
        return Listed(state) ?? Neediest(state, able);
    }

    /// <summary>For a state within the cut-offs. Null if it has no decision.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong? Listed(ReadOnlySpan<double> state)
    {
        Span<int> nodes = stackalloc int[_space.Model.Nodes.Count];
        for (int node = 0; node < nodes.Length; node++)
            nodes[node] = node;
        int number = _states.Find(state, nodes);
        if (number == StateSet.Missing || _choices[number] == NoChoice)
            return null;
        ulong senders = 0;
        for (ulong lumped = _sets[_choices[number]]; lumped != 0; lumped &= lumped - 1)
            senders |= NodeSet.Of(nodes[BitOperations.TrailingZeroCount(lumped)]);
        return senders;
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
