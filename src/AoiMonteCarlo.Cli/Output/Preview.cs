using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>What <c>--dry-run</c> prints.</summary>
internal static class Preview
{
    // A guess deserves two digits, and a count all that a double has.
    private const int GuessDigits = 2;
    private const int CountDigits = 15;

    // Ends within this factor are told as one figure. Any others are moved apart by it, for the error of the timing.
    private const double Margin = 2;

    // A thread that takes this much longer than its processor time is waiting for a core.
    private const double BusySlowdown = 1.3;

    // Thousands of years, and within what a TimeSpan holds.
    private const double MostSeconds = 1e11;

    public static void Write(Grid grid, Shard shard, Terminal terminal)
    {
        Workload work = Workload.Of(grid, shard);
        if (grid.Mode == Mode.Run && work.Count > 0)
            Forecast.RequireMemory(work);
        TextWriter output = terminal.Output;
        string part = shard == Shard.Whole ? "" : $" in shard {shard}, of {grid.Count}";
        output.WriteLine($"Points: {work.Count}{part}");
        foreach (string block in grid.Outline)
            output.WriteLine("  " + block);

        if (grid.Mode == Mode.Solve)
        {
            output.WriteLine("Estimated time: from a millisecond to a few seconds a point, by the size of its chain.");
            return;
        }

        // Timing an optimal policy takes as long as finding it.
        output.Flush();
        WriteCost(Forecast.For([work], terminal.Cancellation), output);
        try
        {
            Engine.RequireMemory(work, keepsReplicaValues: false);
        }
        catch (ExperimentException problem)
        {
            // The run itself may be meant for a larger machine.
            terminal.Warn("here the run would be refused. " + problem.Message);
        }
    }

    public static void WriteCost(Forecast forecast, TextWriter output)
    {
        string warmup = forecast.GuessesWarmup
            ? Guess(forecast.WarmupSlots, slots => Numbers.Rounded(slots, GuessDigits))
            : Numbers.Rounded(forecast.WarmupSlots.Least, CountDigits);
        string least = forecast.MostSlotsPerPoint is null ? "" : "at least ";
        output.WriteLine(
            $"Total slots: {least}{Numbers.Text(forecast.MeasuredSlots)} measured, and {warmup} of warm-up"
        );

        string threads = forecast.Threads == 1 ? "1 thread" : $"{forecast.Threads} threads";
        output.WriteLine($"Estimated time: {Guess(forecast.IdleTime, Duration)} on {threads}");
        output.WriteLine($"Processor time: {Guess(forecast.ProcessorTime, Duration)}");
        if (forecast.Slowdown > BusySlowdown)
        {
            // At worst, all its threads together get only what this one did.
            double slowest = Margin * forecast.Slowdown * forecast.ProcessorTime.Most;
            output.WriteLine($"The machine is busy. If it stays so, the run may take up to {Duration(slowest)}.");
        }

        if (forecast.MostSlotsPerPoint is long most)
            output.WriteLine($"Precision may take up to {Digits.Count(most)} slots a point.");
    }

    private static string Guess(Between ends, Func<double, string> show) =>
        ends.Most <= Margin * ends.Least
            ? "about " + show(Math.Sqrt(ends.Least * ends.Most))
            : $"from {show(ends.Least / Margin)} to {show(Margin * ends.Most)}";

    private static string Duration(double seconds) =>
        Digits.Duration(TimeSpan.FromSeconds(Math.Min(seconds, MostSeconds)));
}
