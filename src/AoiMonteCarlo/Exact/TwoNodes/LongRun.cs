using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>The long-run averages and distributions of a solved chain.</summary>
internal sealed class LongRun
{
    private readonly TransitionLaw _law;
    private readonly BoxedChain _chain;
    private readonly List<double> _queueMass = [];
    private readonly List<double> _ageMass = [];
    private readonly double[] _sums = new double[(int)MetricKind.ShareBoth + 1];
    private double _total;

    public LongRun(TransitionLaw law, BoxedChain chain, UpdateCycle cycle)
    {
        (_law, _chain) = (law, chain);
        if (law.Rule.LooksAtAge)
        {
            cycle.Follow(chain.Distribution, Visit);
            return;
        }

        foreach ((ChainState state, double mass) in chain.Distribution)
            Visit(state, 1, mass);
    }

    public ChainState Likeliest => _chain.Likeliest;

    /// <summary>Energy spent per slot.</summary>
    public double Spend => Average(MetricKind.ShareSensor) + Average(MetricKind.ShareBoth);

    /// <summary>Solves the chain of a law with one mode.</summary>
    /// <exception cref="ChainTooLargeException">The point is unsupported.</exception>
    public static LongRun Of(TransitionLaw law, WorkBudget budget)
    {
        BoxTruncation truncation = new(law, budget);
        return new(law, truncation.Solve(law.Guess), truncation.Cycle);
    }

    /// <summary>Null where the chain can stay for ever in states with no update.</summary>
    public double? MeanAge() => _law.Rule.LooksAtAge ? Average(MetricKind.Aoi) : _chain.MeanAge();

    /// <summary>A metric that is an average over slots. For the drop probability it gives drops per slot.</summary>
    public double Average(MetricKind metric) => _sums[(int)metric] / _total;

    /// <summary>P[Q > k] for k = 0, 1, 2 and so on.</summary>
    public IEnumerable<double> QueueTails() => Tails(_queueMass);

    /// <summary>P[A > k] for k = 0, 1, 2 and so on.</summary>
    public IEnumerable<double> AgeTails() => _law.Rule.LooksAtAge ? Tails(_ageMass) : _chain.AgeTails();

    private static void AddAt(List<double> masses, int level, double mass)
    {
        while (masses.Count <= level)
            masses.Add(0);
        masses[level] += mass;
    }

    private double[] Tails(List<double> masses)
    {
        double[] tails = new double[masses.Count];
        for (int level = masses.Count - 2; level >= 0; level--)
            tails[level] = Math.Min(tails[level + 1] + masses[level + 1] / _total, 1);
        return tails;
    }

    private void Visit(ChainState state, int age, double mass)
    {
        Channel channel = _law.Model.Channel;
        (double data, double sensor) = _law.Rule.Sends(state, age);
        double served = data * (sensor * channel.P1Together + (1 - sensor) * channel.P1Alone);
        _total += mass;
        AddAt(_queueMass, state.Queue, mass);
        AddAt(_ageMass, age, mass);
        Add(MetricKind.Aoi, age);
        Add(MetricKind.UpdateRate, sensor * (data * channel.P2Together + (1 - data) * channel.P2Alone));
        Add(MetricKind.BatteryNonempty, state.Battery > 0 ? 1 : 0);
        Add(MetricKind.Queue, state.Queue);
        Add(MetricKind.QueueNonempty, state.Queue > 0 ? 1 : 0);
        Add(MetricKind.Throughput, served);
        Add(MetricKind.DropProbability, state.Queue == _law.Model.QueueCapacity ? (1 - served) * _law.Model.Lambda : 0);
        Add(MetricKind.ShareIdle, (1 - data) * (1 - sensor));
        Add(MetricKind.ShareData, data * (1 - sensor));
        Add(MetricKind.ShareSensor, (1 - data) * sensor);
        Add(MetricKind.ShareBoth, data * sensor);

        void Add(MetricKind metric, double value) => _sums[(int)metric] += mass * value;
    }
}
