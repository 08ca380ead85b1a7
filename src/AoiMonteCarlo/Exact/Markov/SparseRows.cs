using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Exact;

/// <summary>Steps and their chances, a row after another. A row has each state at most once.</summary>
/// <param name="Starts">Where each row begins, and at last where all end.</param>
/// <param name="States">The other end of each step.</param>
internal sealed record SparseRows(int[] Starts, int[] States, double[] Chances)
{
    public int Count => Starts.Length - 1;

    public int Steps => Starts[^1];

    public ReadOnlySpan<int> StatesOf(int row) => States.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    public ReadOnlySpan<double> ChancesOf(int row) => Chances.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    public bool AreAlike(int row, int other) =>
        StatesOf(row).SequenceEqual(StatesOf(other)) && ChancesOf(row).SequenceEqual(ChancesOf(other));

    /// <summary>The sum over a row of each step's chance times the value of its state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(int row, double[] values)
    {
        (int[] states, double[] chances) = (States, Chances);
        double sum = 0;
        for (int step = Starts[row], end = Starts[row + 1]; step < end; step++)
            sum += chances[step] * values[states[step]];
        return sum;
    }

    /// <summary>Some rows, in which each state may get a new number. Steps that then meet are added.</summary>
    public SparseRows Select(int[] rows, int[]? numbers = null)
    {
        RowsBuilder chosen = new();
        foreach (int row in rows)
        {
            chosen.Add(this, row, numbers);
            chosen.EndRow();
        }

        return chosen.Finish();
    }

    /// <summary>
    /// The steps into each state of a closed class, from the others. States are numbered by their place in it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseRows Into(int[] members, int[] places)
    {
        int[] starts = new int[members.Length + 1];
        foreach (int from in members)
        {
            foreach (int to in StatesOf(from))
                starts[places[to] + 1] += to == from ? 0 : 1;
        }

        for (int place = 0; place < members.Length; place++)
            starts[place + 1] += starts[place];
        SparseRows into = new(starts, new int[starts[^1]], new double[starts[^1]]);
        int[] ends = [.. starts];
        foreach (int from in members)
        {
            for (int step = Starts[from]; step < Starts[from + 1]; step++)
            {
                if (States[step] == from)
                    continue;
                int at = ends[places[States[step]]]++;
                (into.States[at], into.Chances[at]) = (places[from], Chances[step]);
            }
        }

        return into;
    }
}
