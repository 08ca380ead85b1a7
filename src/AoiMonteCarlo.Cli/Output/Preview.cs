using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Scheduling;
using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>What <c>--dry-run</c> prints.</summary>
internal static class Preview
{
    public static void Write(Grid grid, Shard shard, Terminal terminal)
    {
        Forecast forecast = Forecast.For(grid, shard, terminal.Cancellation);
        TextWriter output = terminal.Output;
        output.WriteLine(
            $"Points: {forecast.Points}{(shard == Shard.Whole ? "" : $" in shard {shard}, of {grid.Count}")}"
        );
        foreach (GridBlock block in grid.Blocks)
        {
            string[] axes =
            [
                .. block.Axes.Where(axis => axis.Values.Length > 1).Select(axis => $"{axis.Values.Length} {axis.Key}"),
            ];
            output.WriteLine(
                $"  {block.Policy.Name}, {block.ChannelName}: {Numbers.Text(block.Count)}{(axes.Length > 0 ? $" ({string.Join(" x ", axes)})" : "")}"
            );
        }

        if (grid.Mode == Mode.Solve)
        {
            output.WriteLine("Estimated time: from a millisecond to a few seconds a point, by the size of its chain.");
            return;
        }

        string about = grid.Rules.Precision is null ? "about" : "at least";
        output.WriteLine(
            $"Total slots: {Numbers.Text(forecast.MeasuredSlots)} measured, and {(grid.Rules.Warmup is null ? "about " : "")}{Numbers.Rounded(forecast.WarmupSlots, grid.Rules.Warmup is null ? 2 : 15)} of warm-up"
        );
        output.WriteLine(
            $"Estimated time: {about} {Digits.Duration(forecast.Time)} on {grid.Rules.Threads} thread{(grid.Rules.Threads == 1 ? "" : "s")}"
        );
        if (grid.Rules.Precision is not null)
            output.WriteLine($"Precision may take up to {Digits.Count(grid.Rules.MaxSlots)} slots a point.");
        try
        {
            new Footprint(grid).RequireForSweep(forecast.Points);
        }
        catch (ExperimentException problem)
        {
            // The run itself may be meant for a larger machine.
            terminal.Warn("here the run would be refused. " + problem.Message);
        }
    }
}
