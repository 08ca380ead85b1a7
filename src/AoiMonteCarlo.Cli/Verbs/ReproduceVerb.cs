using System.Text;
using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Parsing;
using AoiMonteCarlo.Cli.Study;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Grids;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Settings;
using AoiMonteCarlo.Storage;
using AoiMonteCarlo.Storage.Files;
using AoiMonteCarlo.Storage.Sweeps;
using AoiMonteCarlo.Values;
using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

[Verb("reproduce", HelpText = "Make every figure of the paper, its data, and a report on the paper's claims.")]
internal sealed class ReproduceVerb : Verb, IFontOption
{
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
        StudyPlan plan = new(
            Quick,
            Font,
            GivenSettings.Aggregate(new Experiment(), (sofar, option) => sofar.With(option.Key, option.Value))
        );
        Figure.CheckFont(Font);
        CreateFolder();
        using IDisposable claim = FileLock.Take(InFolder("report.html"), "reproduce");
        Dictionary<StudyData, ExistingFile> handling = plan.Data.ToDictionary(data => data, Handling);
        terminal.HowToGoOn = "Finished points are kept. Run the same command again to resume.";
        Dictionary<string, ResultRow[]> results = plan.Data.ToDictionary(
            data => data.Name,
            data => Compute(data, handling[data], terminal)
        );

        List<(StudyFigure, byte[])> drawn = [.. plan.Figures.Select(figure => (figure, Draw(figure, terminal)))];
        Verdict[] verdicts = Claims.Judge(new(results));
        Write("report.html", Encoding.UTF8.GetBytes(Report.Html(drawn, verdicts, Quick)));
        TextTable.Write(
            terminal.Output,
            [
                new("verdict", Array.ConvertAll(verdicts, verdict => verdict.Word), AlignLeft: true),
                new("the paper's claim", Array.ConvertAll(verdicts, verdict => verdict.Claim), AlignLeft: true),
            ]
        );
        terminal.Output.WriteLine(
            $"\nThe figures and the numbers behind each verdict are in {InFolder("report.html")}"
        );
        return ExitCode.Done;
    }

    private string InFolder(string name) => Path.Combine(Files[0], name);

    private void Write(string name, byte[] bytes) => OutputFile.Write(InFolder(name), bytes);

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

    /// <summary>Checks a data file before any work. Only one that differs is overwritten, so that --overwrite resumes too.</summary>
    private ExistingFile Handling(StudyData data)
    {
        try
        {
            new Sweep(
                new(data.Experiment.Scenario, data.Mode),
                Shard.Whole,
                new(InFolder(data.Name + ".parquet"))
            ).Dispose();
            return ExistingFile.Refuse;
        }
        catch (ExperimentException)
        {
            return Overwrite
                ? ExistingFile.Overwrite
                : throw new ExperimentException(
                    $"'{InFolder(data.Name + ".parquet")}' holds other data, perhaps from a run {(Quick ? "without" : "with")} --quick. It is untouched. Use --overwrite, or another folder."
                );
        }
    }

    private ResultRow[] Compute(StudyData data, ExistingFile existing, Terminal terminal)
    {
        Write(data.Name + ".toml", Encoding.UTF8.GetBytes(ScenarioFile.Format(data.Experiment)));
        List<ResultRow> rows = [];
        using Sweep sweep = new(
            new(data.Experiment.Scenario, data.Mode),
            Shard.Whole,
            new(InFolder(data.Name + ".parquet"), Existing: existing)
        );
        using ProgressBar? bar = ShowProgress(terminal, data.Name + " ");
        sweep.Run(bar, rows.AddRange, terminal.Cancellation);
        return [.. rows];
    }

    /// <summary>Writes a figure in every format, and returns the SVG.</summary>
    private byte[] Draw(StudyFigure figure, Terminal terminal)
    {
        terminal.Cancellation.ThrowIfCancellationRequested();
        string stem = InFolder(figure.Name);
        string[] paths = [stem + ".png", stem + ".svg", stem + ".pdf"];
        Dictionary<string, byte[]> pages = [];
        figure.Figure.Draw([ResultFile.Open(stem + ".parquet")], paths, pages.Add);
        foreach (string path in paths)
            OutputFile.Write(path, pages[path]);
        return pages[stem + ".svg"];
    }
}
