namespace AoiMonteCarlo.Simulation;

/// <summary>An interval must not be mostly a <see cref="VisitAllowance"/>.</summary>
internal sealed class RareVisitCheck : Check
{
    public override IEnumerable<Flag> Run(Evidence evidence) =>
        from finding in evidence.Findings
        where finding.Doubt is not null
        select new Flag(finding, finding.Doubt!);
}
