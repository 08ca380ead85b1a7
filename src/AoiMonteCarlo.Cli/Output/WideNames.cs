namespace AoiMonteCarlo.Cli.Output;

/// <summary>
/// A column, or a metric's columns, before each has a name of its own: a stem, and an ending for each.
/// </summary>
internal sealed record ColumnFamily(string Stem, string[] Endings);

/// <summary>Gives every column of a wide table a distinct name of letters, digits and _.</summary>
internal static class WideNames
{
    /// <summary>
    /// The stem of each family. One whose columns would clash with an earlier family's gets _2, _3 and so on. A name
    /// that is plain as typed comes before one that was made so, and a short one before a longer that extends it.
    /// </summary>
    public static string[] Stems(IReadOnlyList<ColumnFamily> families)
    {
        string[] stems = [.. families.Select(family => Plain(family.Stem))];
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        int[] byClaim =
        [
            .. Enumerable
                .Range(0, stems.Length)
                .OrderBy(i => stems[i].Length)
                .ThenBy(i => stems[i] != families[i].Stem),
        ];
        // All that can keep their names do so first, so that a numbered name never takes another's.
        int[] clashing = [.. byClaim.Where(i => !TryTake(stems[i], families[i]))];
        foreach (int i in clashing)
        {
            int number = 2;
            while (!TryTake($"{stems[i]}_{number}", families[i]))
                number++;
            stems[i] = $"{stems[i]}_{number}";
        }
        return stems;

        bool TryTake(string stem, ColumnFamily family)
        {
            string[] names = Array.ConvertAll(family.Endings, ending => stem + ending);
            if (names.Any(taken.Contains))
                return false;
            taken.UnionWith(names);
            return true;
        }
    }

    public static string Plain(string name) =>
        string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_'));
}
