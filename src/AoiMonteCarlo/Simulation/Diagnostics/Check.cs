using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Simulation;

/// <summary>A row that fails a check, and why.</summary>
internal sealed record Flag(Finding Finding, Diagnosis Diagnosis);

/// <summary>
/// One test of whether a run's intervals can be trusted. It reads the evidence and changes nothing. A new one is a file
/// beside this and a line in <see cref="Assessment"/>. Its reasons are its static fields.
/// </summary>
internal abstract class Check
{
    /// <summary>The rows that fail. One that already has a reason may be among them, and keeps it.</summary>
    public abstract IEnumerable<Flag> Run(Evidence evidence);

    /// <summary>These rows with one diagnosis, or none if that is null.</summary>
    protected static IEnumerable<Flag> FlagAll(IEnumerable<Finding> findings, Diagnosis? diagnosis) =>
        diagnosis is null ? [] : findings.Select(finding => new Flag(finding, diagnosis));
}
