using System.Globalization;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// The nodes that a name stands for: all of some tables, or with a place from 0 one node of one table.
/// </summary>
internal sealed record Group(int[] Tables, int? Place = null)
{
    public bool Equals(Group? other) => other is not null && Place == other.Place && Tables.SequenceEqual(other.Tables);

    public override int GetHashCode() => HashCode.Combine(Tables.Length, Place);
}

/// <summary>Finds the nodes that a formula or a key names.</summary>
internal sealed class NodeNames(IReadOnlyList<TableOutline> tables)
{
    private const string Rename = "Rename the node.";

    private readonly string[] _plain = [.. tables.Select(table => Spelling.Plain(table.Name))];
    private readonly string[] _hyphenated = [.. tables.Select(table => table.Name).Where(name => name.Contains('-'))];
    private readonly Dictionary<string, Group?> _found = [];

    public IEnumerable<string> All => _plain.Concat(["data", "sensor"]);

    public static string KindName(NodeKind kind) => kind == NodeKind.Data ? "data" : "sensor";

    /// <summary>Null if no node has the name. A kind with no nodes has no tables.</summary>
    /// <exception cref="FormulaException">
    /// The name could mean two things, or is that of a node with a hyphen.
    /// </exception>
    public Group? Find(string name, Range span)
    {
        if (_found.TryGetValue(name, out Group? known))
            return known;

        Group[] meanings = [.. Meanings(name).Distinct()];
        if (meanings.Length > 1 || (meanings.Length == 1 && name == NodeValues.Next))
            throw new FormulaException(span, $"{name} could mean two things here, as a node has that name. {Rename}");

        if (meanings is [{ Tables: [int table] }] && tables[table].Name.Contains('-') && name.Contains('_'))
            throw Hyphenated(span, tables[table].Name);

        return _found[name] = meanings.FirstOrDefault() ?? (name is "data" or "sensor" ? new([]) : null);
    }

    /// <summary>As <see cref="Find"/>, for a name that must have nodes.</summary>
    public Group Require(string name, Range span) =>
        Find(name, span) switch
        {
            null => throw new FormulaException(
                span,
                $"there is no node '{Names.Clip(name)}'.{Names.Suggest(name, All)}"
            ),
            { Tables: [] } => throw new FormulaException(span, $"this scenario has no node of the kind {name}."),
            Group group => group,
        };

    /// <summary>In a formula such a name reads as a difference, which might even have a value.</summary>
    /// <exception cref="FormulaException">The text names a node with a hyphen.</exception>
    public void RefuseHyphens(string formula)
    {
        foreach (string name in _hyphenated.Where(name => formula.Contains(name, StringComparison.OrdinalIgnoreCase)))
        {
            string typed = Regex.Escape(name);
            string pattern = $@"(?<!\w){typed}(?=\d*\.[\p{{L}}_])|(?<=_over\s*\(\s*){typed}(?=\s*,)";
            if (
                Regex.Match(formula, pattern, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant) is
                { Success: true } use
            )
                throw Hyphenated(use.Index..(use.Index + use.Length), name);
        }
    }

    private static FormulaException Hyphenated(Range span, string name) =>
        new(span, $"formulas cannot name the node '{name}', since - is a minus there. {Rename}");

    private IEnumerable<Group> Meanings(string name)
    {
        int[] ofKind = [.. Enumerable.Range(0, tables.Count).Where(table => KindName(tables[table].Kind) == name)];
        if (ofKind.Length > 0)
            yield return new(ofKind);

        for (int table = 0; table < tables.Count; table++)
        {
            if (_plain[table] == name)
                yield return new([table]);
            else if (NumberIn(name, _plain[table]) is int number && number <= tables[table].MostNodes)
                yield return new([table], number - 1);
        }
    }

    private static int? NumberIn(string name, string table) =>
        name.StartsWith(table, StringComparison.Ordinal)
        && name[table.Length..] is [not '0', ..] digits
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : null;
}
