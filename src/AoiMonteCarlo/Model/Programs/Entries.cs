using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A formula once it is checked for one table.</summary>
/// <param name="Readings">What it reads, for a warning about a slot in which it went wrong.</param>
internal sealed record BoundFormula(Formula Formula, Op Value, IReadOnlyList<Reading> Readings);

/// <summary>A name that a formula reads, or with a rule an argument that must keep to it.</summary>
internal sealed record Reading(string Name, Op Value, Func<double, bool>? IsAllowed = null, string Rule = "");

/// <summary>A formula's need of a node: that its table has it, or has no other.</summary>
internal sealed record NodeNeed(NodePlace Node, bool MustBeAlone, Formula Formula, Range Span);

/// <summary>What a formula is for, which settles what it may read.</summary>
/// <param name="Latest">The last time at which what it reads may become known.</param>
/// <param name="MayReadSuccess">Whether it is a score, or may be a part of one.</param>
/// <param name="Streams">What its draws are named after.</param>
internal sealed record FormulaContext(Time Latest, bool MayReadSuccess = false, string Streams = "")
{
    public static FormulaContext BeforeRun { get; } = new(Time.BeforeRun);

    public bool IsRule { get; init; }

    /// <summary>Whether it is a variable's first value, which may draw and may name variables, but no more.</summary>
    public bool IsStart { get; init; }

    /// <summary>Whether it is a node's key, where an array's name alone means the node's own entry.</summary>
    public bool IsKey { get; init; }
}

/// <summary>An entry at the nodes of one table, or for the scenario.</summary>
internal sealed record Entry(int Table, Definition Definition);

/// <summary>Entries by the node table that they are for. One for a table beats one for its kind.</summary>
internal sealed class Entries
{
    private readonly OrderedDictionary<string, Entry> _entries = [];

    /// <exception cref="ExperimentException">A key names nodes that there are not.</exception>
    public Entries(IEnumerable<Definition> definitions, NodeNames nodes)
    {
        foreach (Definition entry in definitions)
        {
            foreach (int table in TablesOf(entry, nodes))
            {
                if (Find(table, entry.Name) is null || !IsForKind(entry))
                    _entries[KeyOf(table, entry.Name)] = new(table, entry);
            }
        }
    }

    /// <summary>In the order in which they were given.</summary>
    public IEnumerable<Entry> All => _entries.Values;

    public Definition? Find(int table, string name) => _entries.GetValueOrDefault(KeyOf(table, name))?.Definition;

    public IEnumerable<string> NamesOf(int table) =>
        All.Where(entry => entry.Table == table).Select(entry => entry.Definition.Name);

    private static string KeyOf(int table, string name) => Numbers.Text(table) + name;

    private static bool IsForKind(Definition entry) => Spelling.Plain(entry.Owner!) is "data" or "sensor";

    private static int[] TablesOf(Definition entry, NodeNames nodes)
    {
        if (entry.Owner is null)
            return [Op.Scenario];

        try
        {
            Group group = nodes.Require(Spelling.Plain(entry.Owner), ..);
            return group.Place is int place
                ? throw entry.Value.Refuse(
                    $"a key is for a kind or a whole node table, and {entry.Owner} is one node of a table. "
                        + $"Write one formula for the table, such as if(i == {place + 1}, a, b)."
                )
                : group.Tables;
        }
        catch (FormulaException mistake)
        {
            throw entry.Value.Refuse($"{mistake.Message}");
        }
    }
}
