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

    public static void Write(Grid grid, Shard shard, Terminal terminal)
    {
        Forecast forecast = Forecast.For(grid, shard, terminal.Cancellation);
        TextWriter output = terminal.Output;
        string part = shard == Shard.Whole ? "" : $" in shard {shard}, of {grid.Count}";
        output.WriteLine($"Points: {forecast.Points}{part}");
        foreach (string block in grid.Outline)
            output.WriteLine("  " + block);

        if (grid.Mode == Mode.Solve)
        {
            output.WriteLine("Estimated time: from a millisecond to a few seconds a point, by the size of its chain.");
            return;
        }

        WriteCost(forecast, output);
        try
        {
            Engine.RequireMemory(Workload.Of(grid, shard), keepsReplicaValues: false);
        }
        catch (ExperimentException problem)
        {
            // The run itself may be meant for a larger machine.
            terminal.Warn("here the run would be refused. " + problem.Message);
        }
    }

    private static void WriteCost(Forecast forecast, TextWriter output)
    {
        string warmup = forecast.GuessesWarmup
            ? "about " + Numbers.Rounded(forecast.WarmupSlots, GuessDigits)
            : Numbers.Rounded(forecast.WarmupSlots, CountDigits);
        output.WriteLine($"Total slots: {Numbers.Text(forecast.MeasuredSlots)} measured, and {warmup} of warm-up");

        string about = forecast.MostSlotsPerPoint is null ? "about" : "at least";
        string threads = forecast.Threads == 1 ? "1 thread" : $"{forecast.Threads} threads";
        output.WriteLine($"Estimated time: {about} {Digits.Duration(forecast.Time)} on {threads}");
        if (forecast.MostSlotsPerPoint is long most)
            output.WriteLine($"Precision may take up to {Digits.Count(most)} slots a point.");
    }
}
