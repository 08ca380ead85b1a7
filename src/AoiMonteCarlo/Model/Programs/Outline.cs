using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>What formulas know of a node table, at all points alike.</summary>
/// <param name="MostNodes">The largest count, or null for one node that is not numbered.</param>
/// <param name="OnMains">Null where that differs between points.</param>
internal sealed record TableOutline(string Name, NodeKind Kind, int? MostNodes, bool? OnMains)
{
    /// <summary>Whether its nodes are sensors whose updates arrive at random.</summary>
    public bool HasBuffer { get; init; }

    public bool IsNumbered => MostNodes is not null;

    /// <summary>The name of its node at a place, which counts from 0.</summary>
    public string NodeAt(int place) => IsNumbered ? Name + Numbers.Text(place + 1) : Name;
}

/// <summary>A value that is known before the run: an axis, a node's key, or a size.</summary>
internal sealed record KnownName(int Table, string Name, Interval Range = default)
{
    public const string Count = "count";
    public const string Place = "i";
    public const string AllNodes = "n";

    /// <summary>Whether a sensor is on mains power. No formula can spell it.</summary>
    public const string OnMains = "on mains";

    public bool Equals(KnownName? other) => other is not null && (Table, Name) == (other.Table, other.Name);

    public override int GetHashCode() => HashCode.Combine(Table, Name);
}

/// <summary>
/// What the formulas of a scenario are checked against. The two-node model has a table for each node.
/// </summary>
internal abstract class Outline
{
    public abstract bool IsNetwork { get; }

    public abstract IReadOnlyList<TableOutline> Tables { get; }

    /// <summary>The terms, the variables and the metrics.</summary>
    public abstract IReadOnlyList<Definition> Definitions { get; }

    public abstract IReadOnlyList<NumberArray> Arrays { get; }

    /// <summary>Those of the user's parameters, arrays, terms and variables.</summary>
    public abstract IReadOnlyCollection<string> DeclaredNames { get; }

    /// <summary>The one of the <see cref="Definitions"/> that is to be minimised, if any.</summary>
    public abstract Definition? Objective { get; }

    /// <summary>The formula of a node table's key, where that follows the state.</summary>
    public abstract Definition? Following(int table, string key);

    /// <summary>A value known before the run that a table's nodes have, or that the scenario has.</summary>
    /// <exception cref="FormulaException">It has the name, and no value to read.</exception>
    public abstract Op? Known(Graph graph, int table, string name, Range span);

    /// <summary>The names that <see cref="Known"/> has.</summary>
    public abstract IEnumerable<string> KnownNames(int table);

    /// <summary>Whether a policy in C# has a parameter of this name, which then hides any other meaning.</summary>
    public abstract bool IsOwnParameter(string name);

    /// <summary>Whether the file's [parameters] have this name.</summary>
    public abstract bool IsParameter(string name);

    /// <summary>Why a name that other scenarios or nodes have is not known here, or null.</summary>
    public abstract string? WhyUnknown(int table, string name);
}
