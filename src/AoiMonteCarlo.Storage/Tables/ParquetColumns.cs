using System.Globalization;
using System.Numerics;
using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using Parquet;
using Parquet.Schema;

namespace AoiMonteCarlo.Storage.Tables;

/// <summary>
/// A row group's columns as text, reals or whole numbers, whichever type another program saved them in.
/// </summary>
internal sealed class ParquetColumns(
    ParquetRowGroupReader group,
    IReadOnlyDictionary<string, DataField> fields,
    string path,
    string[]? only
)
{
    public int Rows => (int)group.RowCount;

    // All columns that are left out share these.
    private string?[] NoTexts => field ??= new string?[Rows];

    private double?[] NoReals => field ??= new double?[Rows];

    private long?[] NoWholes => field ??= new long?[Rows];

    public static bool IsText(DataField field) =>
        field.ClrType == typeof(ReadOnlyMemory<char>) || field.ClrType == typeof(string);

    public static bool IsWhole(DataField field) =>
        Type.GetTypeCode(field.ClrType) is TypeCode.Boolean or (>= TypeCode.SByte and <= TypeCode.UInt64);

    public static bool IsNumber(DataField field) => IsWhole(field) || IsReal(field);

    /// <summary>Whether there is such a column, of a type that can be read.</summary>
    public bool Has(string name) =>
        fields.TryGetValue(name, out DataField? field) && (IsText(field) || IsNumber(field));

    public async Task<string?[]> Texts(string name)
    {
        if (IsLeftOut(name))
            return NoTexts;
        string?[] values = new string?[Rows];
        // A column of nothing but nulls comes back from pandas as numbers.
        if (IsText(fields[name]))
            await group.ReadAsync(fields[name], values.AsMemory());
        else if (!IsNumber(fields[name]) || (await Reals(name)).Any(value => value is not null))
            throw Wrong(name, "text");
        return values;
    }

    /// <summary>NaN and infinity become null.</summary>
    public async Task<double?[]> Reals(string name)
    {
        if (IsLeftOut(name))
            return NoReals;
        DataField field = fields[name];
        double?[] values = Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => await Read<double>(field),
            TypeCode.Single => Array.ConvertAll(await Read<float>(field), AsWritten),
            TypeCode.Decimal => await Read<decimal, double>(field),
            _ => Array.ConvertAll(await Wholes(name), value => (double?)value),
        };
        foreach (ref double? value in values.AsSpan())
            value = double.IsFinite(value.GetValueOrDefault()) ? value : null;
        return values;
    }

    public async Task<long?[]> Wholes(string name)
    {
        if (IsLeftOut(name))
            return NoWholes;
        DataField field = fields[name];
        if (IsReal(field))
        {
            double?[] reals = await Reals(name);
            return reals.All(value => double.IsInteger(value ?? 0))
                ? Array.ConvertAll(reals, value => (long?)value)
                : throw Wrong(name, "whole numbers");
        }
        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Int64 => await Read<long>(field),
            TypeCode.Int32 => await Read<int, long>(field),
            TypeCode.Int16 => await Read<short, long>(field),
            TypeCode.SByte => await Read<sbyte, long>(field),
            TypeCode.UInt64 => await Read<ulong, long>(field),
            TypeCode.UInt32 => await Read<uint, long>(field),
            TypeCode.UInt16 => await Read<ushort, long>(field),
            TypeCode.Byte => await Read<byte, long>(field),
            TypeCode.Boolean => Array.ConvertAll(await Read<bool>(field), AsWhole),
            _ when IsText(field) && (await Texts(name)).All(text => text is null) => new long?[Rows],
            _ => throw Wrong(name, IsText(field) ? "numbers" : "integers or floats of 32 or 64 bits"),
        };
    }

    public async Task<Array> Cells(string name, ValueKind kind) =>
        kind switch
        {
            ValueKind.Word => await Texts(name),
            ValueKind.Whole => await Wholes(name),
            _ => await Reals(name),
        };

    /// <summary>A cell that must be one of a few words.</summary>
    public async Task<T[]> Words<T>(string name, Func<string?, T?> read)
        where T : struct => Array.ConvertAll(await Texts(name), word => read(word) ?? throw WrongWord(name, word));

    private static bool IsReal(DataField field) =>
        Type.GetTypeCode(field.ClrType) is TypeCode.Single or TypeCode.Double or TypeCode.Decimal;

    private static long? AsWhole(bool? flag) => flag is bool isSet ? Convert.ToInt64(isSet) : null;

    /// <summary>The single-precision 0.3 means 0.3, and not the 0.30000001192 that widening gives.</summary>
    private static double? AsWritten(float? value) =>
        value is float number
            ? double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : null;

    private bool IsLeftOut(string name) => only?.Contains(name) == false;

    private ExperimentException Wrong(string name, string kind) =>
        new($"'{path}' is not a result table: its column '{Names.Clip(name)}' does not hold {kind}.");

    private ExperimentException WrongWord(string name, string? word)
    {
        string shown = Names.Clip(word ?? "null");
        return new($"'{path}' is damaged, or is not a result table: '{shown}' is not a {name}.");
    }

    private async Task<TTo?[]> Read<TFrom, TTo>(DataField field)
        where TFrom : struct, INumber<TFrom>
        where TTo : struct, INumber<TTo>
    {
        TFrom?[] stored = await Read<TFrom>(field);
        return Array.ConvertAll(stored, value => value is TFrom number ? TTo.CreateChecked(number) : (TTo?)null);
    }

    private async Task<T?[]> Read<T>(DataField field)
        where T : struct
    {
        T?[] values = new T?[Rows];
        if (field.IsNullable)
        {
            await group.ReadAsync<T>(field, values.AsMemory());
            return values;
        }
        T[] required = new T[Rows];
        await group.ReadAsync<T>(field, required.AsMemory());
        return Array.ConvertAll(required, value => (T?)value);
    }
}
