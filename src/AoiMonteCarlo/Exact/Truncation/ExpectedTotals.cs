using System.Runtime.CompilerServices;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// A part at the far level in a closed class: its mass, and that times its change and its chance to leave.
/// </summary>
internal readonly record struct FarMoves(double Mass, double Drift, double Leaving);

/// <summary>What the outcomes of some states add to a replica's totals, and what they do at the cut-offs.</summary>
internal sealed class ExpectedTotals(StateSpace space, Cutoffs cutoffs)
{
    // A variable that is multiplied overshoots by a share of its cut-off, so its excess counts in these shares.
    private const double UnitOfExcess = 0.01;

    // A change of this share of the far level is a multiplication, whose drift is that of the logarithm.
    private const double Multiplying = 1e-3;

    private readonly ulong _sensors = NodeSet.Of(
        Enumerable.Range(0, space.Model.Nodes.Count).Where(node => space.Model.Nodes[node].IsSensor)
    );
    private readonly int[] _queues =
    [
        .. space.Model.Nodes.Select(
            (node, index) => node.IsSensor ? space.Model.Network.Queues.GetValueOrDefault(index, Tape.None) : index
        ),
    ];
    private readonly int[] _followed = space.Followed.Nodes();
    private readonly double[] _tallies = new double[space.Tallies.Length];

    /// <summary>Per slot, and laid out as a replica's.</summary>
    public double[] Totals { get; } = new double[space.Model.Metrics.Layout.Width];

    /// <summary>By part, the mean square of what its cut-off takes from it in a slot.</summary>
    public double[] Overshoots { get; } = new double[space.Parts.Length];

    public Dictionary<(int Part, int Class), FarMoves> FarMoves { get; } = [];

    /// <summary>The first state in which each formula goes wrong.</summary>
    public Dictionary<FaultSite, int> Faults { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>The formulas that go wrong with a part at the far level.</summary>
    public HashSet<FaultSite> FarFaults { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Adds every outcome of the state that the slot has entered.</summary>
    /// <param name="slot">This thread's.</param>
    /// <param name="share">Of the long run.</param>
    /// <param name="visits">Where it has no share, how much its cut-offs matter.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Slot slot, int state, double share, double visits, int closedClass)
    {
        while (slot.TryPlay())
        {
            foreach (FaultSite site in space.FaultSites)
            {
                if ((share > 0 || site.Lasts) && slot.GoesWrong(site))
                    NoteFault(site, state, slot.Now);
            }

            for (int tally = 0; tally < _tallies.Length; tally++)
                _tallies[tally] = slot.Values[space.Tallies[tally].Cell];
            double chance = slot.Tree.Probability;
            AddCutoffs(slot, share * chance, visits * chance, closedClass);
            AddTotals(slot, share * chance);
        }
    }

    /// <summary>Takes in the sums of later states.</summary>
    public void Add(ExpectedTotals later)
    {
        for (int total = 0; total < Totals.Length; total++)
            Totals[total] += later.Totals[total];
        for (int part = 0; part < Overshoots.Length; part++)
            Overshoots[part] += later.Overshoots[part];
        foreach (((int, int) key, FarMoves moves) in later.FarMoves)
            Add(key, moves);
        foreach ((FaultSite site, int state) in later.Faults)
            Faults.TryAdd(site, state);
        FarFaults.UnionWith(later.FarFaults);
    }

    private void NoteFault(FaultSite site, int state, double[] values)
    {
        // One that reads no state goes wrong whatever else grows.
        bool isFar = cutoffs.HasFarPart(values);
        if (isFar && space.Tape.Cells[site.Cell].Lifetime != Lifetime.Run)
            FarFaults.Add(site);
        else if (!Faults.ContainsKey(site) && (isFar || ChainFaults.IsReal(space, cutoffs, values)))
            Faults[site] = state;
    }

    private void Add((int Part, int Class) key, FarMoves moves)
    {
        FarMoves before = FarMoves.GetValueOrDefault(key);
        FarMoves[key] = new(before.Mass + moves.Mass, before.Drift + moves.Drift, before.Leaving + moves.Leaving);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCutoffs(Slot slot, double mass, double visits, int closedClass)
    {
        for (int part = 0; part < Overshoots.Length; part++)
        {
            double size = Math.Abs(slot.Next[part]);
            if (size > cutoffs.Levels[part] && !cutoffs.Grows(part))
            {
                double excess = Excess(part, size);
                Overshoots[part] += (mass + visits) * (excess * excess);
            }

            if (mass > 0 && cutoffs.IsFar(part, slot.Now[part]))
                Add((part, closedClass), FarMove(part, size, mass));
        }
    }

    private double Excess(int part, double size)
    {
        double excess = size - cutoffs.Kept(part, size);
        return cutoffs.Rules[part] == Beyond.Wraps
            ? excess
            : Math.Min(excess, Math.Max(excess / (UnitOfExcess * cutoffs.Levels[part]), 1));
    }

    private FarMoves FarMove(int part, double size, double mass)
    {
        (double far, bool leaves) = (cutoffs.FarLevels[part], size <= cutoffs.Levels[part]);
        bool isMultiplied = !leaves && Math.Abs(size - far) > Multiplying * far;
        return new(mass, mass * (isMultiplied ? far * Math.Log(size / far) : size - far), leaves ? mass : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddTotals(Slot slot, double mass)
    {
        (bool dataSends, bool sensorSends) = ((slot.Sent & ~_sensors) != 0, (slot.Sent & _sensors) != 0);
        Totals[(int)Total.Slots] += mass;
        Totals[(int)Total.DataSends] += dataSends ? mass : 0;
        Totals[(int)Total.SensorSends] += sensorSends ? mass : 0;
        Totals[(int)Total.BothSend] += dataSends && sensorSends ? mass : 0;
        for (int tally = 0; tally < _tallies.Length; tally++)
            Totals[space.Tallies[tally].Total] += mass * _tallies[tally];
        foreach (int index in _followed)
        {
            NodeStep node = slot.Nodes[index];
            double delivered = Convert.ToDouble(slot.Delivered.Has(index));
            if (node.Node.IsSensor)
                AddSensor(index, node, delivered, mass);
            if (_queues[index] != Tape.None)
                AddQueue(_queues[index], node, delivered, mass);
        }
    }

    private void AddSensor(int index, NodeStep node, double delivered, double mass)
    {
        double age = node.Read(NodeInput.Age);
        Of(index, NodeTotal.Level) += mass * age;
        Of(index, NodeTotal.Nonempty) += node.Read(NodeInput.Battery) > 0 ? mass : 0;
        Of(index, NodeTotal.Deliveries) += mass * delivered;
        Of(index, NodeTotal.Peaks) += mass * delivered * age;
    }

    private void AddQueue(int index, NodeStep node, double delivered, double mass)
    {
        double queue = node.Read(NodeInput.Queue);
        double arrived = Convert.ToDouble(node.Node.IsSensor ? node.Updated : node.Arrived);
        Of(index, NodeTotal.Level) += mass * queue;
        Of(index, NodeTotal.Nonempty) += queue > 0 ? mass : 0;
        Of(index, NodeTotal.Deliveries) += mass * delivered;
        Of(index, NodeTotal.Arrivals) += mass * arrived;
        Of(index, NodeTotal.Drops) += mass * (queue - delivered + arrived - node.Read(NodeInput.NextQueue));
        Of(index, NodeTotal.Delays) += mass * delivered * (node.Read(NodeInput.Wait) + 1);
    }

    private ref double Of(int node, NodeTotal total) => ref Totals[TotalsLayout.Index(node, total)];
}
