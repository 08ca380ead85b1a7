using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Results;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage;

/// <summary>Reads a result table from Parquet a row group at a time. It also takes a file that another program rewrote.</summary>
internal sealed class TableReader : IDisposable
{
    private readonly string _path;
    private readonly ParquetReader _reader;
    private readonly Dictionary<string, DataField> _fields;

    private TableReader(string path)
    {
        _path = path;
        FileStream stream = Guard(() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete));
        try
        {
            _reader = Guard(() => Blocking.Wait(() => ParquetReader.CreateAsync(stream, leaveStreamOpen: false)));
            _fields = Guard(() => _reader.Schema.DataFields.ToDictionary(field => field.Name));
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The manifest of any of our Parquet files, and whether it holds per-replica values.</summary>
    public static (Manifest? Manifest, bool IsRaw) Peek(string path)
    {
        using TableReader reader = new(path);
        return (Metadata.Read(reader._reader.CustomMetadata, path), reader._fields.ContainsKey("replica"));
    }

    /// <exception cref="ExperimentException">The file is not a whole result table.</exception>
    public static ResultSource Open(string path)
    {
        using TableReader reader = new(path);
        ResultColumns columns = new([.. reader._fields.Values.Where(field => !ResultColumns.IsFixed(field.Name) && IsNumber(field))
            .Select(field => new ParameterColumn(field.Name, field.ClrType != typeof(double)))]);
        IEnumerable<string> needed = ResultColumns.For(new()).All.Select(column => column.Name);
        if (needed.FirstOrDefault(name => !reader._fields.ContainsKey(name)) is string missing)
            throw new ExperimentException($"'{path}' is not a result table: it has no column '{missing}'.");
        return new(Metadata.Read(reader._reader.CustomMetadata, path), columns, ResultSource.ByPoint(Rows(path, columns)));
    }

    public void Dispose() => Blocking.Wait(() => _reader.DisposeAsync().AsTask());

    private static bool IsNumber(DataField field) => field.ClrType == typeof(double) || field.ClrType == typeof(long) || field.ClrType == typeof(int);

    private static IEnumerable<ResultRow> Rows(string path, ResultColumns columns)
    {
        using TableReader reader = new(path);
        ResultRow? first = null;
        for (int group = 0; group < reader._reader.RowGroupCount; group++)
        {
            foreach (ResultRow row in reader.Guard(() => Blocking.Wait(() => reader.ReadGroup(group, columns, first))))
                yield return ReferenceEquals(row.Info, first?.Info) ? row : first = row;
        }
    }

    private static async Task<T?[]> Read<T>(ParquetRowGroupReader group, DataField field) where T : struct
    {
        T?[] values = new T?[group.RowCount];
        if (field.IsNullable)
        {
            await group.ReadAsync<T>(field, values.AsMemory());
            return values;
        }

        T[] required = new T[group.RowCount];
        await group.ReadAsync<T>(field, required.AsMemory());
        return Array.ConvertAll(required, value => (T?)value);
    }

    /// <summary>A damaged file can make the library throw anything at all.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception problem) when (problem is FileNotFoundException or DirectoryNotFoundException or UnauthorizedAccessException)
        {
            throw new ExperimentException($"cannot read '{_path}': {(Directory.Exists(_path) ? "it is a folder" : File.Exists(_path) ? "access is denied" : "there is no such file")}.");
        }
        catch (Exception problem) when (problem is not ExperimentException)
        {
            throw new ExperimentException($"'{_path}' is not a whole Parquet result file. It is cut short, damaged, or of another kind such as CSV.");
        }
    }

    private async Task<ResultRow[]> ReadGroup(int index, ResultColumns columns, ResultRow? first)
    {
        using ParquetRowGroupReader group = _reader.OpenRowGroupReader(index);
        double?[][] parameters = new double?[columns.Parameters.Count][];
        for (int i = 0; i < parameters.Length; i++)
            parameters[i] = await Reals(columns.Parameters[i].Name);
        string?[] point = await Texts("point"), policy = await Texts("policy"), channel = await Texts("channel"), start = await Texts("start");
        string?[] method = await Texts("method"), metric = await Texts("metric"), node = await Texts("node"), status = await Texts("status");
        long?[] seed = await Wholes("seed"), replicas = await Wholes("replicas"), slots = await Wholes("slots"), warmup = await Wholes("warmup");
        double?[] confidence = await Reals("confidence"), level = await Reals("level"), mean = await Reals("mean"), error = await Reals("std_error");
        double?[] low = await Reals("ci_low"), high = await Reals("ci_high"), theory = await Reals("theory"), least = await Reals("lower_bound"), most = await Reals("upper_bound");
        double?[] diff = await Reals("diff_mean"), diffLow = await Reals("diff_low"), diffHigh = await Reals("diff_high");

        ResultRow[] rows = new ResultRow[group.RowCount];
        for (int i = 0; i < rows.Length; i++)
        {
            // Two points that precision has grown to one length differ only in that the first metric comes again.
            PointInfo? info = first?.Info;
            bool same = info is not null && info.Id == point[i] && info.Seed == seed[i] && info.Start == start[i] && info.Slots == slots[i]
                && (first!.Metric, first.Node, first.Level) != (metric[i], node[i], level[i]);
            info = same ? info! : Describe(i);
            rows[i] = new(info, metric[i] ?? "", node[i], level[i], ResultColumns.MethodNamed(method[i])!.Value, ResultColumns.StatusNamed(status[i])!.Value)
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
            };
            first = same ? first : rows[i];
        }

        return rows;

        PointInfo Describe(int row) => new(columns, point[row] ?? "", policy[row] ?? "", channel[row] ?? "", Array.ConvertAll(parameters, column => column[row] ?? double.NaN))
        {
            Start = start[row],
            Seed = seed[row],
            Replicas = replicas[row],
            Slots = slots[row],
            Warmup = warmup[row],
            Confidence = confidence[row],
        };

        async Task<string?[]> Texts(string name)
        {
            string?[] values = new string?[group.RowCount];
            await group.ReadAsync(_fields[name], values.AsMemory());
            return values;
        }

        async Task<long?[]> Wholes(string name) =>
            _fields[name].ClrType == typeof(int) ? Array.ConvertAll(await Read<int>(group, _fields[name]), value => (long?)value) : await Read<long>(group, _fields[name]);

        async Task<double?[]> Reals(string name)
        {
            double?[] values = _fields[name].ClrType == typeof(double) ? await Read<double>(group, _fields[name]) : Array.ConvertAll(await Wholes(name), value => (double?)value);
            foreach (ref double? value in values.AsSpan())
                value = double.IsFinite(value.GetValueOrDefault()) ? value : null;
            return values;
        }
    }
}
