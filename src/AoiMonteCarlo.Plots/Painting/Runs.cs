using AoiMonteCarlo.Plots.Charts;

namespace AoiMonteCarlo.Plots.Painting;

/// <summary>A run is a stretch of neighbouring marks that have a value and one status, which a line joins.</summary>
internal static class Runs
{
    public static IEnumerable<Mark[]> Of(Mark[] marks, Chart chart)
    {
        // Nothing lies between two categories, so no line joins them.
        bool mayJoin = chart.Categories is null;
        int start = 0;
        while (start < marks.Length)
        {
            int end = start + 1;
            while (mayJoin && end < marks.Length && Joins(marks[end - 1], marks[end]))
                end++;
            if (!double.IsNaN(marks[start].Y))
                yield return marks[start..end];
            start = end;
        }
    }

    /// <summary>A row that does not depend on x holds all along the axis.</summary>
    public static bool IsLevel(Mark mark) => double.IsNaN(mark.X);

    /// <summary>Whether the run is a single point, which makes no line.</summary>
    public static bool IsLone(Mark[] run) => run is [Mark only] && !IsLevel(only);

    private static bool Joins(Mark left, Mark right) =>
        left.Status == right.Status && double.IsFinite(left.X + right.X + left.Y + right.Y);
}
