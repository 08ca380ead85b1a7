namespace AoiMonteCarlo.Exact;

/// <summary>One choice of each state of a process, with equally many steps for each (the ELLPACK format).</summary>
/// <param name="Costs">By state. It is infinite where the state has no such choice.</param>
/// <param name="Steps">Those that only fill a row have no chance.</param>
internal sealed record PaddedRows(double[] Costs, int Width, PaddedRows.Step[] Steps)
{
    public static PaddedRows Of(Factor factor, int choice)
    {
        (int[] firstActions, SparseRows steps) = factor.Process;
        int[] states =
        [
            .. Enumerable
                .Range(0, factor.Process.Count)
                .Where(state => firstActions[state] + choice < firstActions[state + 1]),
        ];
        int width = states.Select(state => steps.StatesOf(firstActions[state] + choice).Length).Append(1).Max();
        PaddedRows rows = new(new double[factor.Process.Count], width, new Step[factor.Process.Count * width]);
        Array.Fill(rows.Costs, double.PositiveInfinity);
        foreach (int state in states)
        {
            int action = firstActions[state] + choice;
            rows.Costs[state] = factor.Costs[action];
            for (int step = 0; step < steps.StatesOf(action).Length; step++)
                rows.Steps[state * width + step] = new(steps.StatesOf(action)[step], steps.ChancesOf(action)[step]);
        }

        return rows;
    }

    public readonly record struct Step(nint State, double Chance);
}
