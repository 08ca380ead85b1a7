using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Measures;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// Reads a table's rows in their order, a row group at a time. Neighbours of one point share their PointInfo.
/// </summary>
internal sealed class RowReader(ResultColumns columns, bool isOriginal)
{
    private readonly HashSet<(string, string?, double?)> _metricsOfPoint = [];
    private PointInfo? _point;

    public static IEnumerable<ResultRow> Read(string path, ResultColumns columns, bool isOriginal)
    {
        using ParquetInput file = new(path);
        RowReader reader = new(columns, isOriginal);
        for (int group = 0; group < file.Groups; group++)
        {
            foreach (ResultRow row in file.ReadGroup(group, reader.ReadGroup))
                yield return row;
        }
    }

    /// <summary>One group of an original. With <paramref name="only"/>, its other columns are left null.</summary>
    public static IEnumerable<ResultRow> Read(
        ParquetInput file,
        int group,
        ResultColumns columns,
        string[]? only = null
    )
    {
        foreach (ResultRow row in file.ReadGroup(group, new RowReader(columns, isOriginal: true).ReadGroup, only))
            yield return row;
    }

    private static async Task<double?[]> ReadParameter(ParquetColumns group, ParameterColumn column)
    {
        if (column.Choice is not Setting choice)
            return await group.Reals(column.Name);
        double[] places = await group.Words<double>(column.Name, word =>
            word is null ? double.NaN : choice.PlaceOf(word)
        );
        return Array.ConvertAll(places, place => (double?)place);
    }

    private async Task<ResultRow[]> ReadGroup(ParquetColumns group)
    {
        string?[] metric = await group.Texts("metric");
        string?[] node = await group.Texts("node");
        double?[] level = await group.Reals("level");
        PointInfo[] points = await ReadPoints(group, row => (metric[row] ?? "", node[row], level[row]));
        Method[] method = await group.Words("method", ResultColumns.MethodNamed);
        Status[] status = await group.Words("status", ResultColumns.StatusNamed);
        string?[]? reason = group.Has(columns.Reason.Name) ? await group.Texts(columns.Reason.Name) : null;
        double?[] mean = await group.Reals("mean");
        double?[] error = await group.Reals("std_error");
        double?[] low = await group.Reals("ci_low");
        double?[] high = await group.Reals("ci_high");
        double?[] theory = await group.Reals("theory");
        double?[] diff = await group.Reals("diff_mean");
        double?[] least = await group.Reals("lower_bound");
        double?[] most = await group.Reals("upper_bound");
        double?[] diffLow = await group.Reals("diff_low");
        double?[] diffHigh = await group.Reals("diff_high");
        Array[] added = await ReadAdded(group);

        ResultRow[] rows = new ResultRow[group.Rows];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new(points[i], metric[i] ?? "", node[i], level[i], method[i], status[i])
            {
                Mean = mean[i],
                StdError = error[i],
                CiLow = low[i],
                CiHigh = high[i],
                Theory = theory[i],
                LowerBound = least[i],
                UpperBound = most[i],
                DiffMean = diff[i],
                DiffLow = diffLow[i],
                DiffHigh = diffHigh[i],
                Reason = reason?[i],
                Added = added.Length == 0 ? [] : Array.ConvertAll(added, column => column.GetValue(i)),
            };
        }
        return rows;
    }

    private async Task<Array[]> ReadAdded(ParquetColumns group)
    {
        List<Array> added = [];
        foreach ((string name, ValueKind kind) in columns.Added)
            added.Add(await group.Cells(name, kind));
        return [.. added];
    }

    private async Task<(string Key, string?[] Texts)[]> ReadFormulas(ParquetColumns group)
    {
        List<(string, string?[])> stored = [];
        foreach (string key in columns.FormulaKeys.Where(key => group.Has(FormulaColumns.NameFor(key))))
            stored.Add((key, await group.Texts(FormulaColumns.NameFor(key))));
        return [.. stored];
    }

    private async Task<PointInfo[]> ReadPoints(ParquetColumns group, Func<int, (string, string?, double?)> metricAt)
    {
        double?[][] parameters = new double?[columns.Parameters.Count][];
        for (int i = 0; i < parameters.Length; i++)
            parameters[i] = await ReadParameter(group, columns.Parameters[i]);
        string?[] id = await group.Texts("point");
        string?[] start = await group.Texts("start");
        string?[] policy = await group.Texts("policy");
        string?[] channel = await group.Texts("channel");
        long?[] seed = await group.Wholes("seed");
        long?[] replicas = await group.Wholes("replicas");
        long?[] slots = await group.Wholes("slots");
        long?[] warmup = await group.Wholes("warmup");
        double?[] confidence = await group.Reals("confidence");
        (string Key, string?[] Texts)[] formulas = await ReadFormulas(group);

        PointInfo[] points = new PointInfo[group.Rows];
        for (int row = 0; row < points.Length; row++)
        {
            // Two points that precision has grown to one length differ only in that a metric comes again.
            if (!Continues(row) || !_metricsOfPoint.Add(metricAt(row)))
            {
                _point = Describe(row);
                _metricsOfPoint.Clear();
                _metricsOfPoint.Add(metricAt(row));
            }
            points[row] = _point!;
        }
        return points;

        bool Continues(int row)
        {
            if (_point is null)
                return false;
            bool sameRun = (_point.Seed, _point.Start, _point.Slots) == (seed[row], start[row], slots[row]);
            if (!sameRun || _point.Id != (id[row] ?? ""))
                return false;
            // Only in an original does the point string vouch for the other columns.
            return isOriginal || PointInfo.ByValue.Equals(_point, Describe(row));
        }

        PointInfo Describe(int row)
        {
            double[] values = Array.ConvertAll(parameters, column => column[row] ?? double.NaN);
            return new(columns, id[row] ?? "", policy[row] ?? "", channel[row] ?? "", values)
            {
                Start = start[row],
                Seed = seed[row],
                Replicas = replicas[row],
                Slots = slots[row],
                Warmup = warmup[row],
                Confidence = confidence[row],
                Formulas =
                [
                    .. from column in formulas
                    where column.Texts[row] is not null
                    select new GivenFormula(column.Key, column.Texts[row]!),
                ],
            };
        }
    }
}
