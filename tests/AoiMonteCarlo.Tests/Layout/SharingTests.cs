using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;

namespace AoiMonteCarlo.Tests.Layout;

/// <summary>The internal types that one assembly of the product may use of another.</summary>
public class SharingTests
{
    private static readonly string[] Product =
    [
        "AoiMonteCarlo",
        "AoiMonteCarlo.Storage",
        "AoiMonteCarlo.Plots",
        "aoimc",
    ];

    private static readonly Dictionary<string, string[]> Shared = new()
    {
        ["AoiMonteCarlo"] =
        [
            "Names Numbers InvariantText Limits ResourceLimits Memory Place", // To word and refuse as the library does.
            "Setting ValueKind Arity Value ValueList", // To read options by the library's rules.
            "Scenario KnownSettings RunSettings NodeKeys UnusedSettings Misreadings", // What a user can say, and did.
            "Formula Source Definition Section Spelling Declarations OwnDeclaration ValueFormula", // And in formulas.
            "NumberArray Syntax IndexSyntax NameSyntax Translator", // And in arrays, and how they are read.
            "Grid Mode Shard Manifest PointKey", // Which points a result has.
            "Refinement Shortfall Effort GivenValues", // What refine asks, and of which points.
            "Forecast Between BegunWork", // What a run will cost, and where it loses time.
            "Engine Workload Tracer ExactValues Decisions Visit", // The work behind the verbs.
            "PointResult PointInfo Method Diagnosis Reason Assessment", // What is stored of a point.
            "ResultColumns Column ParameterColumn AddedColumn MetricKinds", // The table's shape.
            "FormulaColumns PointFormulas GivenFormula", // Which formula a point was given.
            "SlackBounds", // Whether a gap is worth showing.
            "ResultSource ResultPart RowFilter GivenColumns ScatteredRows", // Reading and choosing rows.
        ],
        ["AoiMonteCarlo.Storage"] =
        [
            "ScenarioReader ScenarioText", // Scenario files, with the places of their keys.
            "Sweep Refiner RefinementChoice SweepTarget ShardMerge StoredWork", // Result files.
            "Disk FileLock FilePaths OutputFile TypedPaths", // Any other file that the tool writes.
        ],
        ["AoiMonteCarlo.Plots"] = [],
    };

    [Theory]
    [InlineData("AoiMonteCarlo", "AoiMonteCarlo.Storage AoiMonteCarlo.Plots aoimc")]
    [InlineData("AoiMonteCarlo.Storage", "aoimc")]
    [InlineData("AoiMonteCarlo.Plots", "aoimc")]
    [InlineData("aoimc", "")]
    public void Internals_are_open_only_to_what_is_built_on_them(string owner, string friends)
    {
        var opened = Assembly
            .Load(owner)
            .GetCustomAttributes<InternalsVisibleToAttribute>()
            .Select(friend => friend.AssemblyName);
        Assert.Equal(friends, string.Join(' ', opened.Where(Product.Contains)));
    }

    [Theory]
    [InlineData("AoiMonteCarlo")]
    [InlineData("AoiMonteCarlo.Storage")]
    [InlineData("AoiMonteCarlo.Plots")]
    public void Just_the_listed_internal_types_are_used_from_outside(string owner)
    {
        var compiled = Product.SelectMany(TypesUsedBy);
        var copiedFrom = SourceFile.All.Where(file => file.Project != owner).SelectMany(file => file.OwnersOfConstants);
        var used = compiled.Concat(copiedFrom).Where(type => type.Assembly.GetName().Name == owner && !type.IsVisible);
        var names = used.Select(type => SourceFile.Outermost(type.Name)).Distinct();
        Assert.Equal(Shared[owner].SelectMany(group => group.Split(' ')).Order(), names.Order());
    }

    /// <summary>An assembly's metadata has a row for each type that it takes from another.</summary>
    private static List<Type> TypesUsedBy(string assembly)
    {
        using PEReader file = new(File.OpenRead(Assembly.Load(assembly).Location));
        MetadataReader metadata = file.GetMetadataReader();
        List<Type> types = [];
        foreach (TypeReference type in metadata.TypeReferences.Select(metadata.GetTypeReference))
        {
            if (type.ResolutionScope.Kind != HandleKind.AssemblyReference)
                continue;
            string owner = metadata.GetString(
                metadata.GetAssemblyReference((AssemblyReferenceHandle)type.ResolutionScope).Name
            );
            if (Product.Contains(owner))
                types.Add(
                    Assembly
                        .Load(owner)
                        .GetType($"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}")
                );
        }

        return types;
    }
}
