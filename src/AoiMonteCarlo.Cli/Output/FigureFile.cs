using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Storage.Files;

namespace AoiMonteCarlo.Cli.Output;

/// <summary>Puts a figure in a file.</summary>
internal static class FigureFile
{
    /// <summary>Before any work, refuses a path that cannot take a figure or is one of the results.</summary>
    public static void Check(string path, string option, params string?[] results)
    {
        Figure.CheckExtension(path);
        if (results.Any(result => result is not null && FilePaths.Same(result, path)))
            throw new ExperimentException(
                $"--{option}: '{path}' is a result file too. Give the figure a name of its own."
            );
        FileLock.Take(path, option).Dispose();
    }

    public static void Write(Figure figure, ResultSource[] results, string path, Terminal terminal)
    {
        foreach (string note in figure.Draw(results, [path], OutputFile.Write))
            terminal.Warn(note);
    }
}
