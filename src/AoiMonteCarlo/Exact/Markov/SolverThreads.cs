using System.Runtime.ExceptionServices;

namespace AoiMonteCarlo.Exact;

/// <summary>The threads that solve a point, and who is told how far they are. No result depends on either.</summary>
/// <param name="Report">Takes the states of the chain under way.</param>
internal sealed record SolverThreads(ParallelOptions Options, Action<long>? Report = null)
{
    public static SolverThreads Alone(CancellationToken cancellation) =>
        new(new ParallelOptions { MaxDegreeOfParallelism = 1, CancellationToken = cancellation });

    /// <summary>Works on stretches of so many items, each told by its number, its first item and its end.</summary>
    public void InStretches(int items, int length, Action<int, int, int> work)
    {
        int stretches = Stretches(items, length);
        if (stretches == 1)
            Work(0);
        else
            InParallel();

        void Work(int stretch) => work(stretch, stretch * length, Math.Min((stretch + 1) * length, items));

        void InParallel()
        {
            try
            {
                Parallel.For(0, stretches, Options, Work);
            }
            catch (AggregateException failures)
            {
                ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
            }
        }
    }

    public static int Stretches(int items, int length) => (items + length - 1) / length;
}
