namespace AoiMonteCarlo.Experiments;

/// <summary>
/// The text columns that say which formula a point was given. An axis's own column cannot: it is null for any formula
/// that differs between nodes or follows the state.
/// </summary>
internal static class FormulaColumns
{
    // No user's name has a dot, and no node has such a key.
    private const string Ending = ".formula";

    public static string NameFor(string key) => key + Ending;

    /// <summary>The axes that get such a column: those that have a formula and any other value.</summary>
    public static IEnumerable<string> KeysIn(IEnumerable<Grid> grids) =>
        from axis in AxesOf(grids).GroupBy(axis => axis.Key, axis => axis.Values)
        where axis.Any(values => values.Formulas.Any())
        where axis.Any(values => values.Length > 1 || values[0] != axis.First()[0])
        select axis.Key;

    /// <summary>The axes that have any formula.</summary>
    public static IEnumerable<string> WithFormulas(IEnumerable<Grid> grids) =>
        AxesOf(grids).Where(axis => axis.Values.Formulas.Any()).Select(axis => axis.Key);

    private static IEnumerable<Axis> AxesOf(IEnumerable<Grid> grids) =>
        grids.SelectMany(grid => grid.Blocks).SelectMany(block => block.Axes);
}
