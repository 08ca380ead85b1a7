namespace AoiMonteCarlo.Tests.Support;

internal static class Repository
{
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Data(string name) => Path.Combine(Root, "tests", "AoiMonteCarlo.Tests", "Data", name);

    public static List<Dictionary<string, string>> Table(string name) => Csv.Read(File.ReadAllText(Data(name)));

    /// <summary>The experiment of a row of exact.csv, whose first fourteen columns are settings.</summary>
    public static Experiment ExactPoint(Dictionary<string, string> row) =>
        row.Take(14)
            .Where(cell => cell.Value != "")
            .Aggregate(new Experiment(), (experiment, cell) => experiment.With(cell.Key, cell.Value));

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "AoiMonteCarlo.sln")) ? folder.FullName : Find(folder.Parent);
}
