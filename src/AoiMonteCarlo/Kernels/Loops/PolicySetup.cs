using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo;

/// <summary>A biased coin that is tossed once a slot in each replica.</summary>
public readonly struct Coin
{
    internal readonly DrawRow Row;

    internal Coin(DrawRow row) => Row = row;
}

/// <summary>A number from 0 up to 1 that is drawn once a slot in each replica, in steps of 2⁻²⁴.</summary>
public readonly struct Uniform
{
    internal readonly DrawRow Row;

    internal Uniform(DrawRow row) => Row = row;
}

/// <summary>What a policy is given when it is created for a point: its parameters and its random numbers.</summary>
public abstract class PolicySetup
{
    private readonly DrawBuffer _draws;
    private int _streams;

    private protected PolicySetup(DrawBuffer draws) => _draws = draws;

    /// <summary>The values that a user's policy reads by name.</summary>
    internal IReadOnlyDictionary<string, double>? Parameters { get; init; }

    /// <summary>Whether its coins are for narrow lanes.</summary>
    internal bool IsNarrow { get; init; }

    /// <summary>Which of a tile's two vectors of replicas the policy being created serves.</summary>
    internal int Half { get; private set; }

    /// <summary>The value at this point of a parameter that the policy declared.</summary>
    public double this[string parameter] =>
        Parameters?.TryGetValue(parameter, out double value) == true
            ? value
            : throw new ExperimentException($"The policy reads a parameter '{parameter}' that it did not declare.");

    /// <summary>A coin of its own, valid only for the policy being created.</summary>
    public Coin NewCoin(double probability) =>
        probability is >= 0 and <= 1
            ? new(_draws.Event(NextStream(), DrawRange.WithProbability(probability), IsNarrow))
            : throw new ExperimentException($"A coin's probability is {probability}. It must lie from 0 to 1.", null);

    /// <summary>A uniform number of its own, valid only for the policy being created.</summary>
    public Uniform NewUniform() => new(_draws.Uniform(NextStream()));

    /// <summary>Coins of which at most one shows heads in a slot.</summary>
    internal Coin[] NewLottery(IEnumerable<double> probabilities)
    {
        StreamId stream = NextStream();
        double reached = 0;
        List<Coin> coins = [];
        foreach (double probability in probabilities)
        {
            coins.Add(new(_draws.Event(stream, DrawRange.Between(reached, reached + probability), IsNarrow)));
            reached += probability;
        }

        return [.. coins];
    }

    /// <summary>
    /// Creates one more instance of a policy. Each numbers its streams from 0, whatever lanes it serves.
    /// </summary>
    internal T Create<TSetup, T>(Func<TSetup, T> create)
        where TSetup : PolicySetup
    {
        _streams = 0;
        return create((TSetup)this);
    }

    internal T[] CreateForHalves<TSetup, T>(Func<TSetup, T> create)
        where TSetup : PolicySetup
    {
        T[] policies = new T[2];
        for (Half = 0; Half < policies.Length; Half++)
            policies[Half] = Create(create);
        return policies;
    }

    private StreamId NextStream() => new(Purpose.Policy, _streams++);
}
