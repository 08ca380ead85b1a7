using AoiMonteCarlo.Formulas;

namespace AoiMonteCarlo.Programs;

/// <summary>Entries by the node table that they are for. One for a table beats one for its kind.</summary>
internal sealed class Entries
{
    private readonly OrderedDictionary<(int Table, string Name), Definition> _entries = [];

    /// <exception cref="ExperimentException">A key names nodes that there are not.</exception>
    public Entries(IEnumerable<Definition> definitions, NodeNames nodes)
    {
        foreach (Definition entry in definitions)
        {
            foreach (int table in TablesOf(entry, nodes))
            {
                if (!_entries.TryAdd((table, entry.Name), entry) && !IsForKind(entry))
                    _entries[(table, entry.Name)] = entry;
            }
        }
    }

    /// <summary>In the order in which they were given.</summary>
    public IEnumerable<(int Table, Definition Entry)> All => _entries.Select(entry => (entry.Key.Table, entry.Value));

    public Definition? Find(int table, string name) => _entries.GetValueOrDefault((table, name));

    public IEnumerable<string> NamesOf(int table) =>
        _entries.Keys.Where(key => key.Table == table).Select(key => key.Name);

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
        catch (MistakeException mistake)
        {
            throw entry.Value.Refuse($"{mistake.Message}");
        }
    }
}
