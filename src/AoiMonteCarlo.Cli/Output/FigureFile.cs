using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Plots.Charts;
using AoiMonteCarlo.Plots.Painting;
using AoiMonteCarlo.Results;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Puts a figure in a file.</summary>
internal static class FigureFile
{
    /// <summary>Refuses a path that could not take a figure, or that is one of <paramref name="results"/>, before any work.</summary>
    public static void Check(string path, string option, params string?[] results)
    {
        Page.FormatOf(path);
        if (results.Any(result => result is not null && FilePaths.Same(result, path)))
            throw new ExperimentException(
                $"--{option}: '{path}' is a result file too. Give the figure a name of its own."
            );
        FileLock.Take(path, option).Dispose();
    }

    public static void Write(Figure figure, ResultSource[] results, string path, Terminal terminal)
    {
        Chart chart = figure.ChartOf(results);
        byte[] bytes = Page.Render(chart, Page.FormatOf(path));
        OutputFile.Write(path, bytes);
        chart.Notes.ForEach(terminal.Warn);
    }
}
