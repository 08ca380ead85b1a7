using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Simulation;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>Sorts a file's columns into the parameters of its points and those that another program added.</summary>
internal static class StoredColumns
{
    // Row labels that pandas stores and does not itself show as columns.
    private const string PandasIndex = "__index_level_";

    /// <param name="origin">The experiment that its metadata names, if any.</param>
    /// <exception cref="ExperimentException">A column that every result table has is missing.</exception>
    public static ResultColumns Of(ParquetInput file, Manifest? origin)
    {
        ResultColumns usual = ResultColumns.Standing;
        string[] required = [.. usual.All.Where(column => column != usual.Reason).Select(column => column.Name)];
        if (Array.Find(required, name => !file.Fields.ContainsKey(name)) is string missing)
            throw new ExperimentException($"'{file.Path}' is not a result table: it has no column '{missing}'.");

        DataField[] others =
        [
            .. file.Fields.Values.Where(field => !required.Contains(field.Name) && !IsRowLabel(field.Name)),
        ];
        ParameterColumn[] parameters = origin is null
            ? [.. usual.Parameters, .. others.Where(field => LooksLikeParameter(file, field)).Select(Parameter)]
            : [.. origin.Columns.Parameters.Where(parameter => file.Fields.ContainsKey(parameter.Name))];
        HashSet<string> taken = [.. parameters.Select(parameter => parameter.Name)];
        string reason = ResultColumns.ReasonName(taken);
        string[] formulaKeys = [.. FormulaKeys(file, origin, parameters)];
        taken.UnionWith(formulaKeys.Select(FormulaColumns.NameFor));
        IEnumerable<AddedColumn> added = others
            .Where(field => !taken.Contains(field.Name) && (field.Name != reason || IsUsersOwn(file, field)))
            .Where(field => CanBeRead(file, field))
            .Select(field => new AddedColumn(field.Name, KindOf(field)));
        return new(parameters, formulaKeys, [.. added]) { Grids = origin?.Grids ?? [] };
    }

    /// <summary>The columns of a file that its table leaves out.</summary>
    public static string[] PassedOver(ParquetInput file, ResultColumns columns) =>
        [.. file.Names.Where(name => !IsRowLabel(name)).Except(columns.All.Select(column => column.Name))];

    /// <summary>Only a trial tells, since a known type may hold a value that cannot be read, such as 2⁶⁴ − 1.</summary>
    private static bool CanBeRead(ParquetInput file, DataField field)
    {
        if (!ParquetColumns.IsText(field) && !ParquetColumns.IsNumber(field))
            return false;
        try
        {
            for (int group = 0; group < file.Groups; group++)
                file.ReadGroup(group, cells => cells.Cells(field.Name, KindOf(field)));
            return true;
        }
        catch (ExperimentException)
        {
            return false;
        }
    }

    private static IEnumerable<string> FormulaKeys(ParquetInput file, Manifest? origin, ParameterColumn[] parameters)
    {
        IEnumerable<string> stored =
            from field in file.Fields.Values.Where(ParquetColumns.IsText)
            join parameter in parameters on field.Name equals FormulaColumns.NameFor(parameter.Name)
            select parameter.Name;
        return FormulaColumns.KeysIn(origin?.Grids ?? []).Union(stored);
    }

    private static bool IsUsersOwn(ParquetInput file, DataField field) =>
        !file.HasChecksum
        && Enumerable.Range(0, file.Groups).Any(group => file.ReadGroup(group, cells => HasOtherCells(cells, field)));

    /// <summary>Cells that are no reason. The type cannot tell: pandas turns a column of nulls into numbers.</summary>
    private static async Task<bool> HasOtherCells(ParquetColumns group, DataField field)
    {
        if (ParquetColumns.IsText(field))
            return (await group.Texts(field.Name)).Any(word =>
                word is not null && !Assessment.ByWord.ContainsKey(word)
            );
        return ParquetColumns.IsNumber(field) && (await group.Reals(field.Name)).Any(value => value is not null);
    }

    private static bool IsRowLabel(string name) => name.StartsWith(PandasIndex, StringComparison.Ordinal);

    /// <summary>We write parameters between the channel and the start, and a node's are named NODE.KEY.</summary>
    private static bool LooksLikeParameter(ParquetInput file, DataField field)
    {
        int place = file.Fields.IndexOf(field.Name);
        bool inPlace = place > file.Fields.IndexOf("channel") && place < file.Fields.IndexOf("start");
        return IsBuffer(field) || (ParquetColumns.IsNumber(field) && (inPlace || IsNodeKey(field.Name)));
    }

    private static bool IsNodeKey(string name) =>
        name.Split('.') is [_, string key] && NodeKeys.Has(Names.Normalise(key));

    private static bool IsBuffer(DataField field) =>
        ParquetColumns.IsText(field) && field.Name.Split('.') is [_, string key] && key == NodeKeys.Buffer.Column;

    private static ParameterColumn Parameter(DataField field) =>
        new(field.Name, ParquetColumns.IsWhole(field), IsBuffer(field) ? NodeKeys.Buffer : null);

    private static ValueKind KindOf(DataField field)
    {
        if (ParquetColumns.IsText(field))
            return ValueKind.Word;
        return ParquetColumns.IsWhole(field) ? ValueKind.Whole : ValueKind.Real;
    }
}
