namespace AoiMonteCarlo.Exact;

/// <summary>
/// Tells a level with no drift that wanders ever further from one that only oscillates, as over a fixed cycle.
/// </summary>
internal static class ZeroDrift
{
    // Whole steps add up exactly, and others to this.
    private const double Rounding = 1e-6;

    /// <summary>Whether a part's changes at the far level sum to 0 on every way from a state back to it.</summary>
    public static bool AreBounded(TruncatedChain chain, int part, int closedClass)
    {
        Slot slot = new(chain.Space);
        double[] next = new double[chain.States.Width];
        int first = Array.IndexOf(chain.Distribution.ClassOf, closedClass);
        Dictionary<int, double> heights = new() { [first] = 0 };
        Queue<int> open = new([first]);
        while (open.TryDequeue(out int state))
        {
            slot.Enter(chain.States[state]);
            while (slot.TryPlay())
            {
                double height = heights[state] + (slot.Next[part] - slot.Now[part]);
                slot.Next.CopyTo(next, 0);
                chain.Cutoffs.Keep(next);
                int to = chain.States.Find(next);
                if (heights.TryAdd(to, height))
                    open.Enqueue(to);
                else if (Math.Abs(heights[to] - height) > Rounding)
                    return false;
            }
        }

        return true;
    }
}
