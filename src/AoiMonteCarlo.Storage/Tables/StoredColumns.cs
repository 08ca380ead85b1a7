using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>Sorts a file's columns into the parameters of its points and those that another program added.</summary>
internal static class StoredColumns
{
    // Row labels that pandas stores and does not itself show as columns.
    private const string PandasIndex = "__index_level_";

    /// <param name="file">The file.</param>
    /// <param name="origin">The experiment that its metadata names, if any.</param>
    /// <exception cref="ExperimentException">A column that every result table has is missing.</exception>
    public static ResultColumns Of(ParquetInput file, Manifest? origin)
    {
        ResultColumns usual = ResultColumns.Standing;
        if (usual.All.FirstOrDefault(column => !file.Fields.ContainsKey(column.Name)) is Column missing)
            throw new ExperimentException($"'{file.Path}' is not a result table: it has no column '{missing.Name}'.");

        DataField[] others = [.. file.Fields.Values.Where(field => !IsAmong(usual, field) && !IsRowLabel(field))];
        ParameterColumn[] parameters = origin is null
            ? [.. usual.Parameters, .. others.Where(field => LooksLikeParameter(file, field)).Select(Parameter)]
            : [.. origin.Columns.Parameters.Where(parameter => file.Fields.ContainsKey(parameter.Name))];
        HashSet<string> taken = [.. parameters.Select(parameter => parameter.Name)];
        IEnumerable<AddedColumn> added = others
            .Where(field => !taken.Contains(field.Name))
            .Where(field => ParquetColumns.IsText(field) || ParquetColumns.IsNumber(field))
            .Select(field => new AddedColumn(field.Name, KindOf(field)));
        return new(parameters, [.. added]) { Formulas = origin?.Columns.Formulas };
    }

    private static bool IsAmong(ResultColumns columns, DataField field) =>
        columns.All.Any(column => column.Name == field.Name);

    private static bool IsRowLabel(DataField field) => field.Name.StartsWith(PandasIndex, StringComparison.Ordinal);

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
