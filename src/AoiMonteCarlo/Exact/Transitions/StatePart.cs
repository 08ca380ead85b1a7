using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Exact;

/// <summary>In the order in which a node's parts are listed.</summary>
internal enum PartKind
{
    Age,

    /// <summary>A data node's packets, or a sensor's waiting updates.</summary>
    Queue,
    Battery,
    Wait,
    Variable,

    /// <summary>A whole number that a built-in policy keeps.</summary>
    Memory,
}

/// <summary>One number of a chain's state.</summary>
/// <param name="Node">Whose it is, or <see cref="NoNode"/>.</param>
/// <param name="Position">Which of a sensor's waiting updates, from the oldest.</param>
internal sealed record StatePart(PartKind Kind, int Node, int Position = 0, Variable? Variable = null)
{
    public const int NoNode = -1;

    private static readonly string[] KindNames = Array.ConvertAll(Enum.GetNames<PartKind>(), Spelling.Plain);

    /// <summary>Without its node's.</summary>
    public string Name { get; init; } = Variable?.Entry.Name ?? KindNames[(int)Kind];

    /// <summary>The node at a place of a table.</summary>
    public static int NodeAt(ProgramPoint formulas, int table, int place) =>
        table == Op.Scenario ? NoNode : formulas.FirstNode(table) + place;

    /// <summary>Its node's place in its table.</summary>
    public int PlaceIn(ProgramPoint formulas) => Node == NoNode ? 0 : formulas.Locate(Node).Place;
}

/// <summary>How far a part must be followed.</summary>
/// <param name="Through">A level up to which something may turn on it, so that no cut-off may lie lower.</param>
/// <param name="EndsThere">Whether nothing depends on it beyond, so that a cut-off there is exact.</param>
internal readonly record struct Need(double Through = 0, bool EndsThere = false)
{
    /// <summary>No chain could follow a part further than this, so a higher threshold counts as none.</summary>
    public const double Furthest = 1e5;

    public Need And(Need other) => new(Math.Max(Through, other.Through), EndsThere && other.EndsThere);
}
