using AoiMonteCarlo.Exact;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Plots.Charts;

/// <summary>A policy's decisions as coloured cells over two parts of the state.</summary>
internal static class DecisionChart
{
    public const string Idle = "nobody sends";

    // An axis ends where higher levels have this share of the slots, which leaves the room to the thresholds.
    private const double LeftOut = 1e-4;

    // More colours cannot be told apart.
    private const int MostChoices = 20;

    /// <summary>Where other parts have a say, a cell has its likeliest decision, and is crossed.</summary>
    /// <exception cref="ExperimentException">The axes do not fit, or there are too many decisions.</exception>
    public static Chart Build(FigureChoices figure, Decisions decisions)
    {
        Visit[] lasting = Array.FindAll(decisions.Visits, visit => visit.Share > 0);
        Visit[] visits = lasting.Length > 0 ? lasting : decisions.Visits;
        (int x, int? y) = Axes(figure, decisions, visits);
        (double right, double top) = (End(visits, x), y is int part ? End(visits, part) : 0);
        (double X, double Y, Visit[] Choices)[] cells =
        [
            .. from visit in visits
            group visit by (X: visit.State[x], Y: y is int part ? visit.State[part] : 0) into cell
            where cell.Key.X <= right && cell.Key.Y <= top
            select (cell.Key.X, cell.Key.Y, LikeliestFirst(cell, decisions.Nodes)),
        ];
        string[] choices =
        [
            .. cells
                .Select(cell => cell.Choices[0])
                .OrderBy(visit => visit.Sends.Sum())
                .ThenBy(visit => Array.FindIndex(visit.Sends, chance => chance > 0))
                .Select(visit => NameOf(visit, decisions.Nodes))
                .Distinct(),
        ];
        if (choices.Length > MostChoices)
            throw new ExperimentException(
                $"--plot: a picture tells apart {MostChoices} decisions, and there are {choices.Length}. "
                    + $"Choose states with --where.",
                null
            );

        return new(figure, Label(decisions.Parts[x]), "")
        {
            Cells = [.. cells.Select(cell => new Cell(MarkOf(cell.X, cell.Choices), cell.Y))],
            RowLabel = y is int row ? Label(decisions.Parts[row]) : "",
            Choices = choices,
        };

        Mark MarkOf(double across, Visit[] made) =>
            new(
                across,
                Array.IndexOf(choices, NameOf(made[0], decisions.Nodes)),
                double.NaN,
                double.NaN,
                made.Length > 1 ? Status.NotConverged : Status.Ok
            );
    }

    private static (int X, int? Y) Axes(FigureChoices figure, Decisions decisions, Visit[] visits)
    {
        int? x = figure.X is null ? null : decisions.PlaceOf(figure.X, "x");
        int? y = figure.Y is null ? null : decisions.PlaceOf(figure.Y, "y");
        if (x is not null && x == y)
            throw new ExperimentException("--x and --y are the same part. Give two.");
        Queue<int?> widest = new(
            from part in Enumerable.Range(0, decisions.Parts.Length)
            let values = visits.DistinctBy(visit => visit.State[part]).Count()
            where values > 1 && part != x && part != y
            orderby values descending
            select (int?)part
        );
        return (
            x
                ?? Next()
                ?? throw new ExperimentException(
                    "--plot: no part of the state varies, so there is nothing to draw. Leave it out for the table."
                ),
            y ?? Next()
        );

        int? Next() => widest.TryDequeue(out int? part) ? part : null;
    }

    private static double End(Visit[] visits, int part)
    {
        double left = LeftOut * visits.Sum(visit => visit.Share);
        return visits.OrderByDescending(visit => visit.State[part]).First(visit => (left -= visit.Share) <= 0).State[
            part
        ];
    }

    /// <summary>A state for each decision that is made in a cell.</summary>
    private static Visit[] LikeliestFirst(IEnumerable<Visit> cell, string[] nodes) =>
        [
            .. cell.GroupBy(visit => NameOf(visit, nodes))
                .OrderByDescending(alike => alike.Sum(visit => visit.Share))
                .Select(alike => alike.First()),
        ];

    private static string NameOf(Visit visit, string[] nodes)
    {
        string[] senders =
        [
            .. from node in nodes.Zip(visit.Sends)
            where node.Second > 0
            select node.Second < 1 ? $"{node.First} (chance {Numbers.Rounded(node.Second)})" : node.First,
        ];
        return senders switch
        {
            [] => Idle,
            [string one] => one + " sends",
            _ => string.Join(" and ", senders) + " send",
        };
    }

    private static string Label(string part) =>
        part.Split('.') is [string node, string name] ? $"{node}: {name.Replace('_', ' ')}" : part.Replace('_', ' ');
}
