using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>Plays every outcome of a slot from a state, one after another. It serves one thread.</summary>
internal sealed class Slot
{
    // Sixteen coins. With more, a few thousand states would take minutes.
    private const int MostOutcomes = 1 << 16;

    // A slot's stages are these, then each followed node's end, and then each variable's.
    private const int Deciding = 0;
    private const int Delivering = 1;
    private const int FirstEnd = 2;

    private readonly SharedChannel _channel;
    private readonly Func<ulong> _decide;
    private readonly int[] _followed;
    private readonly ulong _unfollowed;
    private readonly int[] _variables;
    private readonly int[] _memories;

    // What chance had done when each stage began. The last stage is the reading of an outcome.
    private readonly (int Draws, double Probability)[] _stages;
    private int _played;
    private bool _isChosen;

    public Slot(StateSpace space, bool showsEverySender = false)
    {
        ShowsEverySender = showsEverySender;
        (Space, Now, Next) = (space, new double[space.Parts.Length], new double[space.Parts.Length]);
        _channel = new(space.Model.Network);
        (_followed, _unfollowed) = (space.Followed.Nodes(), NodeSet.First(space.Model.Nodes.Count) & ~space.Followed);
        _variables = [.. space.Tape.Variables.Select(space.PlaceOf)];
        _memories = [.. space.Parts.Where(part => part.Kind == PartKind.Memory).Select(space.PlaceOf)];
        _stages = new (int, double)[FirstEnd + _followed.Length + _variables.Length + 1];
        Values = new(space.Tape, this, _stages.Length);
        Nodes = [.. space.Model.Nodes.Select((_, node) => new NodeStep(this, node))];
        _decide = space.Policy.DecisionIn(this);
    }

    public StateSpace Space { get; }

    /// <summary>If not, <see cref="Sent"/> may lack senders that change nothing.</summary>
    public bool ShowsEverySender { get; }

    public NodeStep[] Nodes { get; }

    public TapeValues Values { get; }

    public OutcomeTree Tree { get; } = new();

    public double[] Now { get; }

    /// <summary>The state after this outcome, before any cut-off.</summary>
    public double[] Next { get; }

    /// <summary>The nodes that can send.</summary>
    public ulong Able { get; private set; }

    public ulong Sent { get; private set; }

    /// <summary>It may lack nodes that are not followed.</summary>
    public ulong Delivered { get; private set; }

    /// <summary>Of all states so far.</summary>
    public long Outcomes { get; private set; }

    public void Enter(ReadOnlySpan<double> state)
    {
        state.CopyTo(Now);
        Values.ForgetState();
        Values.ForgetFrom(Deciding);
        (_played, _isChosen) = (0, false);
    }

    /// <summary>Begins the state's outcomes anew, with these senders in place of the policy's.</summary>
    public void Choose(ulong senders) => (Sent, _played, _isChosen) = (senders, 0, true);

    /// <summary>Sets <see cref="Able"/>, where no draw has a say in it.</summary>
    public void FindAble()
    {
        Able = _unfollowed;
        foreach (int node in _followed)
            Able |= Nodes[node].CanSend ? NodeSet.Of(node) : 0;
    }

    /// <summary>
    /// Plays the next outcome, if there is one. A cell that is read afterwards may toss coins too, so its probability
    /// is that of <see cref="Tree"/> once all are read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryPlay()
    {
        if (_played == 0)
            Tree.Restart();
        if ((_played == 0 ? Deciding : Resume()) is not int first)
            return false;
        if (++_played > MostOutcomes)
            throw new ChainTooLargeException(
                $"one slot has more than {MostOutcomes} outcomes. Use fewer nodes or draws"
            );
        Outcomes++;
        Values.ForgetFrom(first);
        for (int stage = first; stage < _stages.Length; stage++)
        {
            (_stages[stage], Values.Stage) = ((Tree.Draws, Tree.Probability), stage);
            Play(stage);
        }

        return true;
    }

    public double Read(NodeInput input, int node) =>
        input switch
        {
            NodeInput.Sent => Convert.ToDouble(Sent.Has(node)),
            NodeInput.Delivered => Convert.ToDouble(Delivered.Has(node)),
            NodeInput.Arrived => Convert.ToDouble(Nodes[node].Arrived),
            NodeInput.Updated => Convert.ToDouble(Nodes[node].Updated),
            _ => Nodes[node].Read(input),
        };

    /// <summary>By its place among the tape's.</summary>
    public double Variable(int variable) => Now[_variables[variable]];

    public bool GoesWrong(FaultSite site)
    {
        bool goesWrong = false;
        foreach (double success in site.Successes)
            goesWrong |= Values.With(success, site.Cell) != 0;
        return goesWrong;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Deliver()
    {
        if (Space.Model.Network.Capacity is not int capacity)
            return Tree.Pick(_channel.Ways(Sent));
        ulong delivered = 0;
        for (
            ulong left = BitOperations.PopCount(Sent) <= capacity ? Sent & ~_unfollowed : 0;
            left != 0;
            left &= left - 1
        )
        {
            int node = BitOperations.TrailingZeroCount(left);
            delivered |= Nodes[node].Succeeds() ? NodeSet.Of(node) : 0;
        }

        return delivered;
    }

    /// <summary>
    /// The stage in which the next outcome parts from the last. Those before it need not be played again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int? Resume()
    {
        if (Tree.TryNext() is not int shared)
            return null;
        int stage = _stages.Length - 1;
        while (_stages[stage].Draws > shared)
            stage--;
        Tree.Resume(_stages[stage].Draws, _stages[stage].Probability);
        return stage;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Play(int stage)
    {
        int end = stage - FirstEnd;
        int variable = end - _followed.Length;
        if (stage == Deciding && !_isChosen)
        {
            FindAble();
            Sent = _decide() & Able;
        }
        else if (stage == Delivering)
        {
            Delivered = Deliver();
            foreach (int memory in _memories)
                Next[memory] = Space.Policy.Remember(Space.Parts[memory], Now[memory], Delivered);
        }
        else if (end >= 0 && end < _followed.Length)
        {
            int node = _followed[end];
            Nodes[node].End(Sent.Has(node), Delivered.Has(node));
        }
        else if (variable >= 0 && variable < _variables.Length)
        {
            Next[_variables[variable]] = Values[Space.Tape.Nexts[variable]];
        }
    }
}
