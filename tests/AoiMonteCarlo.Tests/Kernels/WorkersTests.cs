using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Tests.Kernels;

public class WorkersTests
{
    private const double MuchWork = 1e12;

    [Theory]
    [InlineData(1, 5, true)]
    [InlineData(2, 5, true)]
    [InlineData(3, 40, true)]
    [InlineData(7, 2, true)]
    [InlineData(3, 40, false)]
    public void Each_job_takes_all_its_turns_in_order(int threads, int jobs, bool mayPause)
    {
        List<int>[] taken = [.. Enumerable.Range(0, jobs).Select(_ => new List<int>())];
        Workers.Unwatched(threads, default).For(jobs, MuchWork, mayPause, Turns);
        Assert.All(taken.Index(), job => Assert.Equal(Enumerable.Range(0, 50 * job.Index), job.Item));

        IEnumerable<long> Turns(int job)
        {
            for (int turn = 0; turn < 50 * job; turn++)
            {
                taken[job].Add(turn);
                yield return turn;
            }
        }
    }
}
