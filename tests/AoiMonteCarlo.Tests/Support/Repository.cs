namespace AoiMonteCarlo.Tests.Support;

internal static class Repository
{
    /// <summary>The first columns of exact.csv are settings, and the rest are metrics.</summary>
    public const int ExactSettings = 14;

    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string Examples => Path.Combine(Root, "examples");

    public static string Data(string name) => Path.Combine(Root, "tests", "AoiMonteCarlo.Tests", "Data", name);

    public static List<Dictionary<string, string>> Table(string name) => Csv.Read(File.ReadAllText(Data(name)));

    /// <summary>The experiment of a row of exact.csv.</summary>
    public static Experiment ExactPoint(Dictionary<string, string> row) =>
        row.Take(ExactSettings)
            .Where(cell => cell.Value != "")
            .Aggregate(new Experiment(), (experiment, cell) => experiment.With(cell.Key, cell.Value));

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "AoiMonteCarlo.sln")) ? folder.FullName : Find(folder.Parent);
}
