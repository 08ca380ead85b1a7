using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A network's choice of senders from the scores that the compiled code left. It stands at the start of the memory,
/// and its places count from there.
/// </summary>
internal struct BestSenders
{
    private const MethodImplOptions Compiled = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    // A score above this share of a sum is no tie, however the sum was rounded.
    private const double ClearShare = 2 * (SlotProgram.Win - 1);

    /// <summary>Two vectors of doubles for each candidate, which is a node or a set.</summary>
    public int ScoresAt;
    public int Candidates;

    /// <summary>Above 1, each candidate is one node.</summary>
    public int MostTaken;

    /// <summary>Which nodes are in which sets.</summary>
    public int MembersAt;
    public int Members;

    public static int ScoreBytes => Unsafe.SizeOf<Score>();

    [UnscopedRef]
    private Span<Score> Scores => MemoryMarshal.CreateSpan(ref At<Score>(ScoresAt), Candidates);

    /// <summary>Takes the best node, and again while another adds to the sum.</summary>
    [MethodImpl(Compiled)]
    public void OfNodes(ref Vector<int> send)
    {
        Span<Score> scores = Scores;
        Span<Vector<int>> sends = MemoryMarshal.CreateSpan(ref send, scores.Length);
        if (MostTaken > 1)
        {
            if (MostTaken < scores.Length || !TryTakeAll(scores, sends))
                TakeSeveral(scores, sends);

            return;
        }

        Vector<int> winner = Best(scores);
        Vector<int> node = default;
        for (int i = 0; i < sends.Length; i++, node += Vector<int>.One)
            sends[i] = Vector.Equals(winner, node);
    }

    /// <summary>It leaves each score 0, for the next slot's members to add to.</summary>
    [MethodImpl(Compiled)]
    public void OfSets(ref Vector<int> send)
    {
        if (MostTaken > 1)
        {
            OfNodes(ref send);
            Scores.Clear();
            return;
        }

        Vector<int> winner = Best(Scores);
        Scores.Clear();
        foreach ((int set, int node) in MemoryMarshal.CreateSpan(ref At<(int, int)>(MembersAt), Members))
            Unsafe.Add(ref send, node) |= Vector.Equals(winner, new Vector<int>(set));
    }

    /// <summary>It is −1 where none scores above 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<int> Best(ReadOnlySpan<Score> scores)
    {
        Contest contest = new(toBeat: default);
        foreach (ref readonly Score score in scores)
            contest.Enter(score.Even, score.Odd);

        return contest.Winner;
    }

    /// <summary>
    /// Takes every node that scores above 0, unless one adds so little to the sum that it may be a tie.
    /// </summary>
    [MethodImpl(Compiled)]
    private static bool TryTakeAll(ReadOnlySpan<Score> scores, Span<Vector<int>> sends)
    {
        Score sum = default;
        foreach (ref readonly Score score in scores)
        {
            sum.Even += Vector.MaxNative(score.Even, Vector<double>.Zero);
            sum.Odd += Vector.MaxNative(score.Odd, Vector<double>.Zero);
        }

        Score clear = new() { Even = sum.Even * ClearShare, Odd = sum.Odd * ClearShare };
        Vector<int> mayTie = default;
        for (int node = 0; node < scores.Length; node++)
        {
            sends[node] = scores[node].Exceeds(default);
            mayTie |= Vector.AndNot(sends[node], scores[node].Exceeds(clear));
        }

        if (mayTie != Vector<int>.Zero)
            sends.Clear();

        return mayTie == Vector<int>.Zero;
    }

    [MethodImpl(Compiled)]
    private readonly void TakeSeveral(Span<Score> scores, Span<Vector<int>> sends)
    {
        Score sum = default;
        Vector<double> never = new(double.NegativeInfinity);
        for (int taken = 0; taken < MostTaken; taken++)
        {
            Contest contest = new(sum);
            foreach (ref Score score in scores)
                contest.Enter(sum.Even + score.Even, sum.Odd + score.Odd);

            if (contest.Winner == Vector<int>.AllBitsSet)
                return;

            for (int node = 0; node < scores.Length; node++)
            {
                Vector<int> won = Vector.Equals(contest.Winner, new Vector<int>(node));
                if (won == Vector<int>.Zero)
                    continue;

                ref Score score = ref scores[node];
                sends[node] |= won;
                sum.Even += Lanes.EvenMask(won) & score.Even;
                sum.Odd += Lanes.OddMask(won) & score.Odd;
                score.Even = Vector.ConditionalSelect(Lanes.EvenMask(won), never, score.Even);
                score.Odd = Vector.ConditionalSelect(Lanes.OddMask(won), never, score.Odd);
            }
        }
    }

    [UnscopedRef]
    private ref T At<T>(int offset) => ref Unsafe.As<BestSenders, T>(ref Unsafe.AddByteOffset(ref this, offset));

    private struct Score
    {
        public Vector<double> Even;
        public Vector<double> Odd;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector<int> Exceeds(Score other) =>
            Lanes.JoinMasks(Vector.GreaterThan<double>(Even, other.Even), Vector.GreaterThan<double>(Odd, other.Odd));
    }

    /// <summary>Candidates enter in turn, and one takes the lead only if it is clearly better.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct Contest(Score toBeat)
    {
        public Vector<int> Winner = Vector<int>.AllBitsSet;

        private Vector<double> _even = toBeat.Even * SlotProgram.Win;
        private Vector<double> _odd = toBeat.Odd * SlotProgram.Win;
        private Vector<int> _entered;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Enter(Vector<double> even, Vector<double> odd)
        {
            Vector<double> evenLeads = Vector.GreaterThan<double>(even, _even);
            Vector<double> oddLeads = Vector.GreaterThan<double>(odd, _odd);
            _even = Vector.ConditionalSelect(evenLeads, even * SlotProgram.Win, _even);
            _odd = Vector.ConditionalSelect(oddLeads, odd * SlotProgram.Win, _odd);
            Winner = Vector.ConditionalSelect(Lanes.JoinMasks(evenLeads, oddLeads), _entered, Winner);
            _entered += Vector<int>.One;
        }
    }
}
