using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Builds the chain embedded at the updates. The age only counts up in between, so a policy that looks at the age needs
/// a chain on the stores alone. By renewal–reward, an average is E[sum over a cycle] / E[length of a cycle].
/// </summary>
internal sealed class UpdateCycle(TransitionLaw law, WorkBudget budget)
{
    // Mass under this, of 1 in a state, is far below what the truncation lets escape.
    private const double Negligible = 1e-14;

    // A whole distribution is spread thin over many states, and its tails are reported, so it is followed further.
    private const double NegligibleOfWhole = Negligible * 1e-5;

    // What a state's slot costs, in the budget's multiply-adds.
    private const double WorkPerCell = 300;

    private MassGrid _now = new();
    private MassGrid _next = new();
    private readonly MassGrid _landed = new();

    /// <summary>Where the mass is just after the next update. Each state and age on the way is visited.</summary>
    public (ChainState State, double Mass)[] Follow(
        IEnumerable<(ChainState State, double Mass)> start,
        Action<ChainState, int, double>? visit = null
    )
    {
        _landed.Clear();
        foreach ((ChainState state, double mass) in start)
            _now.Add(state, mass);
        double negligible = visit is null ? Negligible : NegligibleOfWhole;
        for (int age = 1; _now.Count > 0; age++)
        {
            budget.Spend(WorkPerCell * (_now.Count + 1));
            Sink sink = new(_next, _landed);
            for (int i = 0; i < _now.Count; i++)
            {
                (ChainState state, double mass) = _now[i];
                if (mass < negligible)
                    continue;
                visit?.Invoke(state, age, mass);
                law.Step(state, age, mass, ref sink);
            }

            _now.Clear();
            (_now, _next) = (_next, _now);
        }

        return Array.FindAll(_landed.ToArray(), cell => cell.Mass >= negligible);
    }

    private readonly struct Sink(MassGrid waiting, MassGrid landed) : ISlotSink
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(ChainState next, bool updated, double mass) => (updated ? landed : waiting).Add(next, mass);
    }
}
