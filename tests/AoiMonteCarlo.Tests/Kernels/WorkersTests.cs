using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Tests.Kernels;

public class WorkersTests
{
    private const double MuchWork = 1e12;

    [Theory]
    [InlineData(1, 5)]
    [InlineData(3, 0)]
    [InlineData(3, 2)]
    [InlineData(3, 10)]
    public void A_stage_gives_its_results_in_the_order_of_the_items(int threads, int items)
    {
        Workers workers = Workers.Unwatched(threads, default) with { ThreadsPerBatch = threads };
        int[] numbers = [.. Enumerable.Range(0, items)];

        Assert.Equal(numbers.Select(number => -number), workers.Map(numbers, number => -number));
    }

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
