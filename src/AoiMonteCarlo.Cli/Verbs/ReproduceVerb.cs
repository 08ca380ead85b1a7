using System.Text;
using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Study;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Sweeps;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("reproduce", HelpText = "Make every figure of the paper, its data, and a report on the paper's claims.")]
internal sealed class ReproduceVerb : Verb, IFontOption
{
    private const string ReportName = "report.html";

    [Option("quick", HelpText = "A rough version in seconds.")]
    public bool Quick { get; set; }

    [Option("overwrite", HelpText = "Replace data of another version in the folder.")]
    public bool Overwrite { get; set; }

    public string? Font { get; set; }

    public override string Usage => "DIR [options]";

    public override (int Least, int Most) FileCount => (1, 1);

    public override IEnumerable<Setting> AcceptedSettings => [RunSettings.Threads];

    public override IEnumerable<string> Examples => ["paper", "draft --quick"];

    public override int Execute(Terminal terminal)
    {
        Experiment defaults = new();
        foreach ((string setting, string value) in GivenSettings)
            defaults = defaults.With(setting, value);
        StudyPlan plan = new(Quick, Font, defaults);
        Figure.CheckFont(Font);
        CreateFolder();
        using IDisposable claim = FileLock.Take(InFolder(ReportName), "reproduce");
        Dictionary<StudyData, ExistingFile> handling = plan.Data.ToDictionary(data => data, Handling);
        terminal.HowToGoOn = "Finished points are kept. Run the same command again to resume.";
        Dictionary<string, ResultRow[]> results = [];
        foreach (StudyData data in plan.Data)
            results.Add(data.Name, Compute(data, handling[data], terminal));

        List<(StudyFigure, byte[])> drawn = [.. plan.Figures.Select(figure => (figure, Draw(figure, terminal)))];
        Verdict[] verdicts = Claims.Judge(new(results));
        Write(ReportName, Report.Html(drawn, verdicts, Quick));
        Print(verdicts, terminal.Output);
        return ExitCode.Done;
    }

    private string InFolder(string name) => Path.Combine(Files[0], name);

    private string DataPath(string name) => InFolder(name + ".parquet");

    private void Write(string name, string text) => OutputFile.Write(InFolder(name), Encoding.UTF8.GetBytes(text));

    private void Print(Verdict[] verdicts, TextWriter output)
    {
        string[] words = Array.ConvertAll(verdicts, verdict => verdict.Word);
        string[] claims = Array.ConvertAll(verdicts, verdict => verdict.Claim);
        TextColumn[] table =
        [
            new("verdict", words, AlignLeft: true),
            new("the paper's claim", claims, AlignLeft: true),
        ];
        TextTable.Write(output, table);
        output.WriteLine($"\nThe figures and the numbers behind each verdict are in {InFolder(ReportName)}");
    }

    private void CreateFolder()
    {
        try
        {
            Directory.CreateDirectory(Files[0]);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new ExperimentException($"cannot make the folder '{Files[0]}': {problem.Message}");
        }
    }

    /// <summary>
    /// Checks a data file before any work. Only one that differs is overwritten, so that --overwrite resumes too.
    /// </summary>
    private ExistingFile Handling(StudyData data)
    {
        try
        {
            OpenSweep(data, ExistingFile.Refuse).Dispose();
            return ExistingFile.Refuse;
        }
        catch (ExperimentException)
        {
            if (Overwrite)
                return ExistingFile.Overwrite;
            string otherRun = Quick ? "without --quick" : "with --quick";
            throw new ExperimentException(
                $"'{DataPath(data.Name)}' holds other data, perhaps from a run {otherRun}. "
                    + "It is untouched. Use --overwrite, or another folder."
            );
        }
    }

    private Sweep OpenSweep(StudyData data, ExistingFile existing)
    {
        Grid grid = new(data.Experiment.Scenario, data.Mode);
        SweepTarget target = new(DataPath(data.Name), Existing: existing);
        return new(grid, Shard.Whole, target);
    }

    private ResultRow[] Compute(StudyData data, ExistingFile existing, Terminal terminal)
    {
        Write(data.Name + ".toml", ScenarioFile.Format(data.Experiment));
        List<ResultRow> rows = [];
        using Sweep sweep = OpenSweep(data, existing);
        using ProgressReport? bar = ShowProgress(terminal, data.Name + " ");
        sweep.Run(
            bar,
            parts => rows.AddRange(ResultPart.PointsOf(parts).SelectMany(point => point)),
            terminal.Cancellation
        );
        return [.. rows];
    }

    /// <summary>Writes a figure in every format, and returns the SVG.</summary>
    private byte[] Draw(StudyFigure figure, Terminal terminal)
    {
        terminal.Cancellation.ThrowIfCancellationRequested();
        string stem = InFolder(figure.Name);
        string[] paths = [stem + ".png", stem + ".svg", stem + ".pdf"];
        Dictionary<string, byte[]> pages = [];
        figure.Figure.Draw([ResultFile.Open(DataPath(figure.Name))], paths, pages.Add);
        foreach (string path in paths)
            OutputFile.Write(path, pages[path]);
        return pages[stem + ".svg"];
    }
}
