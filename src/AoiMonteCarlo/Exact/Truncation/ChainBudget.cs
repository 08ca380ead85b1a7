using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Exact;

/// <summary>The time and the memory that the chains of one point may take.</summary>
internal sealed class ChainBudget(SolverThreads threads) : IDisposable
{
    // A few minutes of one core.
    private const double MostWork = 30 * WorkBudget.FewSeconds;

    // What playing an outcome costs, in steps of a chain, and what each node and each cell adds.
    private const double StepsPerOutcome = 20;
    private const double StepsPerNode = 8;
    private const double StepsPerCell = 1;

    // Only so many points may have a large chain at once as there is memory for the largest.
    private const int LargeStates = 100_000;
    private const int LargeSteps = 2_000_000;
    private const int LargeProduct = 1_000_000;
    private const double MostBytes = 3e9;

    // A stored step takes the memory of so many states of a product.
    private const double StatesPerStep = 0.3;

    // A variable that has taken so many values that are not whole will not come back to them.
    private const int MostFractions = 5000;

    private static readonly SemaphoreSlim Places = new(Math.Max((int)(Memory.Available / MostBytes), 1));

    private bool _hasPlace;
    private int _lookedAt;

    public WorkBudget Work { get; } = new(threads, MostWork);

    public void SpendOnOutcomes(StateSpace space, long outcomes) =>
        Work.SpendOnSteps(
            outcomes
                * (StepsPerOutcome + StepsPerNode * space.Model.Nodes.Count + StepsPerCell * space.Tape.Cells.Count)
        );

    /// <summary>Lets a chain grow to this size, once there is memory for it.</summary>
    /// <exception cref="ChainTooLargeException">It passes a limit.</exception>
    public void Admit(StateSpace space, StateSet states, int steps)
    {
        Work.States = states.Count;
        _lookedAt = Math.Min(_lookedAt, states.Count);
        if (states.Count > Math.Max(2 * _lookedAt, MostFractions))
            RequireRepeats(space, states);
        if (states.Count > Limits.ChainStates)
            throw ChainSize.TooLarge(
                space,
                states,
                $"more than {ChainSize.Text(Limits.ChainStates)} states, which is the limit"
            );
        if (steps > Limits.ChainSteps)
        {
            string size = $"more than {ChainSize.Text(Limits.ChainSteps)} steps between its states, which is the limit";
            throw ChainSize.TooLarge(space, states, size);
        }

        if (states.Count >= LargeStates || steps >= LargeSteps)
            WaitForPlace();
    }

    /// <summary>The same for a product of so many states, which shares the memory with its stored factor.</summary>
    /// <param name="outer">The states of that factor, which has so many steps.</param>
    /// <exception cref="ChainTooLargeException">It passes its limit.</exception>
    public void AdmitProduct(StateSpace space, StateSet outer, int steps, double states)
    {
        Work.States = (long)states;
        double limit = Math.Floor(Limits.ProductStates - StatesPerStep * steps);
        if (states > limit)
            throw ChainSize.TooLarge(
                space,
                outer,
                $"{ChainSize.Text(states)} states, and the limit is {ChainSize.Text(limit)}"
            );
        if (states >= LargeProduct)
            WaitForPlace();
    }

    public void Dispose()
    {
        if (_hasPlace)
            Places.Release();
        _hasPlace = false;
    }

    private void WaitForPlace()
    {
        if (!_hasPlace)
            Places.Wait(threads.Options.CancellationToken);
        _hasPlace = true;
    }

    private void RequireRepeats(StateSpace space, StateSet states)
    {
        _lookedAt = states.Count;
        foreach (StatePart variable in space.Tape.Variables)
        {
            if (
                ChainSize.ValuesOf(states, space.PlaceOf(variable)).Count(value => !double.IsInteger(value))
                > MostFractions
            )
            {
                throw new ChainTooLargeException(
                    $"the values of the variable {space.Model.NameOf(variable)} do not repeat: it has taken over "
                        + $"{Numbers.Text(MostFractions)} that are not whole. Round it, or count it in whole units"
                );
            }
        }
    }
}
