using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>The chain of a finer chain's groups: P(I, J) = Σ π(i)·P(i, j) / π(I), over i in I and j in J.</summary>
internal sealed class AggregatedChain
{
    private const int WithinGroup = -1;
    private const int GroupsAtOnce = 1 << 12;

    // A large correction comes from a poor guess, and is not to be magnified.
    private const double MostFurther = 1.3;

    private readonly SparseRows _fine;
    private readonly int[] _groupOf;
    private readonly int[] _members;
    private readonly int[] _firstMembers;

    // For each fine step, the step that it is a part of.
    private readonly int[] _partOf;
    private readonly double[] _mass;

    /// <param name="fine">The steps into each state.</param>
    public AggregatedChain(SparseRows fine, Aggregates groups)
    {
        (_fine, _groupOf, _partOf, _mass) = (fine, groups.GroupOf, new int[fine.Steps], new double[groups.Count]);
        (_members, _firstMembers) = groups.Members();
        Into = FindSteps();
    }

    /// <summary>The steps into each group from the others.</summary>
    public SparseRows Into { get; }

    /// <summary>Sets the chances from the states' mass, and gives the groups'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restrict(double[] fine, double[] coarse, SolverThreads threads)
    {
        Array.Clear(_mass);
        for (int state = 0; state < fine.Length; state++)
            _mass[_groupOf[state]] += fine[state];
        _mass.CopyTo(coarse, 0);
        threads.InStretches(_mass.Length, GroupsAtOnce, (_, first, end) => Weigh(fine, first, end));
    }

    /// <summary>
    /// Scales each group's states to the group's new mass. Groups move as blocks and so too little, which going half as
    /// far again makes up for.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prolong(double[] coarse, double[] fine, bool overCorrects)
    {
        for (int group = 0; group < _mass.Length; group++)
        {
            double factor = coarse[group] / _mass[group];
            _mass[group] = factor * (overCorrects ? Math.Clamp(Math.Sqrt(factor), 1 / MostFurther, MostFurther) : 1);
        }

        for (int state = 0; state < fine.Length; state++)
            fine[state] *= _mass[_groupOf[state]];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseRows FindSteps()
    {
        RowsBuilder rows = new();
        for (int group = 0; group < _mass.Length; group++)
        {
            foreach (int member in _members.AsSpan(_firstMembers[group].._firstMembers[group + 1]))
            {
                for (int step = _fine.Starts[member]; step < _fine.Starts[member + 1]; step++)
                {
                    int source = _groupOf[_fine.States[step]];
                    _partOf[step] = source == group ? WithinGroup : rows.Add(source, 0);
                }
            }

            rows.EndRow();
        }

        return rows.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(double[] mass, int first, int end)
    {
        (int[] starts, int[] sources, double[] chances) = _fine;
        (int[] partOf, double[] flows) = (_partOf, Into.Chances);
        flows.AsSpan(Into.Starts[first]..Into.Starts[end]).Clear();
        foreach (int member in _members.AsSpan(_firstMembers[first].._firstMembers[end]))
        {
            for (int step = starts[member], last = starts[member + 1]; step < last; step++)
            {
                if (partOf[step] != WithinGroup)
                    flows[partOf[step]] += mass[sources[step]] * chances[step];
            }
        }

        for (int step = Into.Starts[first], last = Into.Starts[end]; step < last; step++)
            flows[step] /= _mass[Into.States[step]];
    }
}
