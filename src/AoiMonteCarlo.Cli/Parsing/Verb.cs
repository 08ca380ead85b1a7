using AoiMonteCarlo.Cli.Output;
using AoiMonteCarlo.Cli.Terminals;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using CommandLine;

namespace AoiMonteCarlo.Cli.Parsing;

/// <summary>A verb: its own options as properties for CommandLineParser, and what it does.</summary>
internal abstract class Verb
{
    /// <summary>The arguments that are not options.</summary>
    public IReadOnlyList<string> Files { get; set; } = [];

    /// <summary>The experiment's settings, which the library declares and so no property here repeats.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> GivenSettings { get; set; } = [];

    /// <summary>What follows the verb in the usage line.</summary>
    public abstract string Usage { get; }

    public abstract (int Least, int Most) FileCount { get; }

    /// <summary>Whether * and ? in the files' names are expanded, which on Windows no shell does.</summary>
    public bool TakesWildcards => FileCount.Most > 1;

    public abstract IEnumerable<string> Examples { get; }

    public virtual IEnumerable<Setting> AcceptedSettings => [];

    [Option("quiet", HelpText = "No progress and no notes. Warnings are still shown.")]
    public bool Quiet { get; set; }

    public abstract int Execute(Terminal terminal);

    /// <summary>Reads one of the verb's own options by the rules of any setting.</summary>
    protected static ValueList Parse(
        string name,
        string text,
        ValueKind kind,
        Arity arity = Arity.Single,
        double min = 0,
        double max = 0,
        params string[] words
    ) =>
        new Setting("--" + name, kind, arity, null, "")
        {
            Min = min,
            Max = max,
            Words = words,
        }.Parse(text);

    protected ProgressReport? ShowProgress(Terminal terminal, string label = "", SpeedNotes? notes = null) =>
        Quiet ? null : new(terminal, label, notes);

    protected void NoteLaxStatuses(Terminal terminal, Manifest? manifest)
    {
        if (manifest?.HasLaxStatuses == true)
        {
            Note(
                terminal,
                "Some points are from release 1.0, whose ok could miss a rare event or a slow battery. "
                    + "To judge them anew, run them with --overwrite."
            );
        }
    }

    protected void Note(Terminal terminal, string message)
    {
        if (!Quiet)
            terminal.Errors.WriteLine(message);
    }
}
