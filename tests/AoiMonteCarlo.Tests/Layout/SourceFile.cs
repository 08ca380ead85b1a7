using System.Reflection;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Cli;
using AoiMonteCarlo.Plots;
using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Layout;

/// <summary>A file of the product. A public type's namespace does not tell its folder, so the source must.</summary>
internal sealed partial record SourceFile(string Project, string PathInProject, string Text)
{
    /// <summary>What the drawing calls the files that are in no folder.</summary>
    public const string TopLevel = "*.cs";

    public static readonly Assembly[] Assemblies =
    [
        typeof(Experiment).Assembly,
        typeof(ResultFile).Assembly,
        typeof(Figure).Assembly,
        typeof(Tool).Assembly,
    ];

    private static readonly ILookup<(string, string), Type> Constants = Assemblies
        .SelectMany(assembly => assembly.GetTypes())
        .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic))
        .Where(constant => constant.IsLiteral && !constant.IsPrivate)
        .ToLookup(constant => (constant.DeclaringType.Name, constant.Name), constant => constant.DeclaringType);

    public static SourceFile[] All { get; } =
    [.. Directory.GetDirectories(Path.Combine(Repository.Root, "src")).SelectMany(Read)];

    public string Folder =>
        PathInProject.Contains('/') ? PathInProject[..(PathInProject.LastIndexOf('/') + 1)] : TopLevel;

    public string Namespace => NamespaceLine().Match(Text).Groups[1].Value;

    public bool IsPublic =>
        Declaration().Matches(Text).Any(match => match.Value.StartsWith("public", StringComparison.Ordinal));

    /// <summary>The full names of the types that are nested in no other.</summary>
    public IEnumerable<string> Types =>
        Declaration().Matches(Text).Select(match => $"{Namespace}.{match.Groups["name"].Value}");

    public IEnumerable<string> Usings => UsingLine().Matches(Text).Select(match => match.Groups[1].Value);

    /// <summary>The text without its comments.</summary>
    public string Code { get; } = Comment().Replace(Text, "");

    /// <summary>
    /// The product's types whose constants or enum members this names. They are copied in, and leave no other trace.
    /// </summary>
    public IEnumerable<Type> OwnersOfConstants =>
        MemberAccess()
            .Matches(Code)
            .SelectMany(match => Constants[(match.Groups[1].Value, match.Groups[2].Value)])
            .Distinct();

    /// <summary>The name under which <see cref="Types"/> lists a compiled type, or the one it is nested in.</summary>
    public static string Outermost(string fullName) => fullName.Split('+', '`', '<', '/')[0];

    private static IEnumerable<SourceFile> Read(string project) =>
        from file in Directory.GetFiles(project, "*.cs", SearchOption.AllDirectories)
        let path = Path.GetRelativePath(project, file).Replace('\\', '/')
        where path.Split('/')[0] is not ("bin" or "obj")
        select new SourceFile(Path.GetFileName(project), path, File.ReadAllText(file));

    [GeneratedRegex(@"^\s*//.*", RegexOptions.Multiline)]
    private static partial Regex Comment();

    [GeneratedRegex(@"(\w+)\s*\.(?=(\w+))")]
    private static partial Regex MemberAccess();

    [GeneratedRegex(@"^namespace ([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex NamespaceLine();

    [GeneratedRegex(@"^using (?:static |\w+ = )?([\w.]+);", RegexOptions.Multiline)]
    private static partial Regex UsingLine();

    [GeneratedRegex(
        @"^(public|internal) (\w+ )*?"
            + @"(class|record struct|struct|record|interface|enum|delegate (\(.*?\)|\S+)) (?<name>\w+)",
        RegexOptions.Multiline
    )]
    private static partial Regex Declaration();
}
