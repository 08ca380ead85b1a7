using System.Text.RegularExpressions;

namespace AoiMonteCarlo.Cli.Slurm;

/// <summary>A job's number. It has a cluster only if it was sent to one by name, as SBATCH_CLUSTERS does.</summary>
internal sealed partial record Job(string Number, string? Cluster)
{
    /// <summary>The option that points a command of Slurm's at this job's cluster, if one is needed.</summary>
    public string[] ClusterOption => Cluster is null ? [] : ["--clusters=" + Cluster];

    /// <summary>As sbatch --parsable prints it.</summary>
    public string Line => Cluster is null ? Number : $"{Number};{Cluster}";

    public static Job? Parse(string line)
    {
        Match match = Parsable().Match(line.Trim());
        if (!match.Success)
            return null;
        Group cluster = match.Groups["cluster"];
        return new(match.Groups["number"].Value, cluster.Success ? cluster.Value : null);
    }

    public override string ToString() => Number;

    [GeneratedRegex(@"^(?<number>[0-9]+)(?:;(?<cluster>\S+))?\z")]
    private static partial Regex Parsable();
}
