using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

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
