using AoiMonteCarlo.Policies;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using ArchUnitNET.xUnit;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace AoiMonteCarlo.Tests.Layout;

/// <summary>Holds the code to the drawing in docs/development.md.</summary>
public class LayerTests
{
    private const string Library = "AoiMonteCarlo";
    private const int Indent = 4;

    private static readonly (string Project, string Folder)[] Drawing = [.. ReadDrawing()];

    private static readonly Architecture Product = new ArchLoader().LoadAssemblies(SourceFile.Assemblies).Build();

    public static TheoryData<string, string> Folders
    {
        get
        {
            TheoryData<string, string> folders = [];
            foreach (var (project, folder) in Drawing.Where(layer => layer.Folder != SourceFile.TopLevel))
                folders.Add(project, folder);
            return folders;
        }
    }

    [Fact]
    public void The_drawing_has_every_folder_and_no_other() =>
        Assert.Equal(SourceFile.All.Select(file => (file.Project, file.Folder)).Distinct().Order(), Drawing.Order());

    [Fact]
    public void Every_compiled_type_is_traced_to_a_file()
    {
        var declared = SourceFile.All.SelectMany(file => file.Types).ToHashSet();
        var compiled = Product.Types.Select(type => SourceFile.Outermost(type.FullName));
        Assert.Equal(
            declared.Order(),
            compiled.Where(name => name.StartsWith(Library, StringComparison.Ordinal)).Distinct().Order()
        );
    }

    [Fact]
    public void An_internal_namespace_is_its_top_folder()
    {
        foreach (SourceFile file in SourceFile.All.Where(file => !file.IsPublic && file.Namespace != ""))
            Assert.Equal(
                string.Join('.', [file.Project, .. file.PathInProject.Split('/')[..^1].Take(1)]),
                file.Namespace
            );
    }

    [Theory]
    [MemberData(nameof(Folders))]
    public void A_folder_uses_nothing_below_it(string project, string folder)
    {
        var below = Drawing.SkipWhile(layer => layer != (project, folder)).Skip(1).ToHashSet();
        AssertApart(
            file => (file.Project, file.Folder) == (project, folder),
            file => below.Contains((file.Project, file.Folder))
        );
    }

    [Fact]
    public void Nothing_outside_the_policies_names_a_built_in_one()
    {
        // This public class has each paper formula under its policy's name.
        const string formulas = "TwoNodeAnalysis.cs";
        AssertApart(
            file => !IsIn(file, "Policies/") && file.PathInProject != formulas,
            file => IsIn(file, "Policies/BuiltIn/") || IsIn(file, "Policies/Families/")
        );
    }

    [Fact]
    public void A_family_of_policies_knows_none_of_its_members() =>
        AssertApart(file => IsIn(file, "Policies/Families/"), file => IsIn(file, "Policies/BuiltIn/"));

    [Fact]
    public void Nothing_outside_a_policy_tests_for_its_name()
    {
        // The paper's study is about certain policies, and trace has one as its default.
        var others = SourceFile.All.Where(file =>
            !IsIn(file, "Policies/BuiltIn/") && file.Folder != "Study/" && file.PathInProject != "Verbs/TraceVerb.cs"
        );
        string[] names = [.. BuiltInPolicies.All.Select(policy => policy.Name)];
        var stems = names.Select(name => name.Split('-')[0] + "-");
        foreach (string literal in names.Concat(stems).Select(text => $"\"{text}\""))
            Assert.DoesNotContain(others, file => file.Code.Contains(literal, StringComparison.Ordinal));
    }

    private static bool IsIn(SourceFile file, string folder) =>
        file.Project == Library && file.PathInProject.StartsWith(folder, StringComparison.Ordinal);

    private static void AssertApart(Func<SourceFile, bool> isUser, Func<SourceFile, bool> isForbidden)
    {
        SourceFile[] users = [.. SourceFile.All.Where(isUser)];
        SourceFile[] forbidden = [.. SourceFile.All.Where(isForbidden)];
        Types().That().Are(TypesOf(users)).Should().NotDependOnAny(TypesOf(forbidden)).Check(Product);

        // Constants are not in the compiled code, so the source is searched for them and for the way to them.
        var open = SourceFile.All.Except(forbidden).Select(file => file.Namespace);
        var closed = forbidden
            .SelectMany(file => file.Types)
            .Concat(forbidden.Select(file => file.Namespace).Except(open))
            .ToHashSet();
        var breaches =
            from file in users
            from used in file.Usings.Concat(file.OwnersOfConstants.Select(type => SourceFile.Outermost(type.FullName)))
            where closed.Contains(used)
            select $"{file.PathInProject}: {used}";
        Assert.Empty(breaches);
    }

    private static IType[] TypesOf(SourceFile[] files)
    {
        var names = files.SelectMany(file => file.Types).ToHashSet();
        return [.. Product.Types.Where(type => names.Contains(SourceFile.Outermost(type.FullName)))];
    }

    private static IEnumerable<(string, string)> ReadDrawing()
    {
        string[] page = File.ReadAllLines(Path.Combine(Repository.Root, "docs", "development.md"));
        string[] lines = [.. page.SkipWhile(line => line != "```text").Skip(1).TakeWhile(line => line != "```")];
        List<string> path = [];
        foreach (var (line, next) in lines.Zip([.. lines[1..], ""]))
        {
            path = [.. path[..Depth(line)], line.Trim().Split(' ')[0]];
            if (Depth(next) <= Depth(line))
                yield return (path[0].Split('/')[1], string.Concat(path[1..]).Replace("/" + SourceFile.TopLevel, "/"));
        }

        static int Depth(string line) => (line.Length - line.TrimStart().Length) / Indent;
    }
}
