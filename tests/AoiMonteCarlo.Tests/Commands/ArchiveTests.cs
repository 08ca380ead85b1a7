using System.Text.RegularExpressions;

namespace AoiMonteCarlo.Tests.Commands;

/// <summary>The manual as an archive has it. scripts/check-archive tests the tool in one.</summary>
public class ArchiveTests : Workspace
{
    [SkippableFact]
    public void The_manual_has_no_dead_link_and_no_build_output()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs Bash.");
        Finish(Start("bash", [Path.Combine(Repository.Root, "scripts", "copy-manual"), Folder])).Succeeded();

        string[] targets =
        [
            .. from page in Directory.GetFiles(Folder, "*.md", SearchOption.AllDirectories)
            from link in Regex.Matches(File.ReadAllText(page), @"\]\(([^):#]+)[)#]")
            select Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value),
        ];
        Assert.Contains(In("LICENSE"), targets);
        Assert.All(targets, target => Assert.True(Path.Exists(target), target));
        Assert.Empty(Directory.GetDirectories(Folder, "obj", SearchOption.AllDirectories));
    }
}
