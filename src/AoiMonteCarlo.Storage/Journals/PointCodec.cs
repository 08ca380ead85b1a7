using System.Buffers;
using System.Buffers.Binary;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Measures;
using static AoiMonteCarlo.Storage.Journals.FieldCodec;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>
/// A finished point as bytes, for the journal. It begins with the point's key and whether it has per-replica values.
/// </summary>
internal sealed class PointCodec
{
    private const int KeyLength = sizeof(ulong);
    private const int HeadLength = KeyLength + 1;

    // What Encode writes between the head and the number of rows.
    private const int TextsBeforeRows = 4;
    private const int WholesBeforeRows = 4;

    // A row has a byte each for its method, status and reason, and then the reals that EncodeRow lists.
    private const int CodesOfRow = 3;
    private const int RealsOfRow = 13;

    private readonly FieldCodec _fields = new();

    /// <summary>Null if the record is no point.</summary>
    public static (ulong Key, int Rows, bool HasReplicaValues)? Peek(JournalRecord record)
    {
        ReadOnlySpan<byte> bytes = record.Payload;
        int rowsAt = HeadLength;
        for (int text = 0; text < TextsBeforeRows && rowsAt < bytes.Length; text++)
            rowsAt += TextLength(bytes[rowsAt]);
        rowsAt += WholesBeforeRows * sizeof(long);
        if (record.Kind != RecordKind.Point || rowsAt + sizeof(long) > bytes.Length)
            return null;
        int rows = BinaryPrimitives.ReadInt32LittleEndian(bytes[rowsAt..]);
        return rows > 0 ? (BinaryPrimitives.ReadUInt64LittleEndian(bytes), rows, bytes[KeyLength] != 0) : null;
    }

    public static void Encode(PointResult point, ArrayBufferWriter<byte> to)
    {
        PointInfo info = point.Info;
        WriteWhole(to, (long)point.Key);
        to.Write([point.ReplicaValues is null ? (byte)0 : (byte)1]);
        WriteText(to, info.Id);
        WriteText(to, info.Policy);
        WriteText(to, info.Channel);
        WriteText(to, info.Start);
        WriteWhole(to, info.Seed);
        WriteWhole(to, info.Replicas);
        WriteWhole(to, info.Slots);
        WriteWhole(to, info.Warmup);
        WriteWhole(to, point.Rows.Length);
        WriteReals(to, [info.Confidence ?? double.NaN]);
        WriteReals(to, info.Parameters);
        for (int i = 0; i < point.Rows.Length; i++)
        {
            EncodeRow(point.Rows[i], to);
            if (point.ReplicaValues is null)
                continue;
            WriteWhole(to, point.ReplicaValues[i].Length);
            WriteReals(to, point.ReplicaValues[i]);
        }
    }

    /// <summary>Takes the columns that the point was written with, and those that it is to have.</summary>
    /// <exception cref="IOException">The record is not the point with that key.</exception>
    public PointResult Read(JournalRecord record, ulong key, ResultColumns columns, ResultColumns wanted, string? path)
    {
        if (Peek(record) is not (ulong found, _, bool hasReplicaValues) || found != key)
            throw new IOException($"'{path}' was replaced or damaged while it was being read. Try again.");
        try
        {
            (ResultRow[] rows, double[][]? replicaValues) = Decode(
                record.Payload[HeadLength..],
                columns,
                hasReplicaValues
            );
            return new(PointResult.NoIndex, key, wanted.Adopt(rows), replicaValues);
        }
        catch (Exception problem) when (IsMisfit(problem))
        {
            throw new IOException($"'{path}' is damaged: a point does not fit its columns. Delete it first.", problem);
        }
    }

    /// <summary>What decoding throws at a whole record that was written under other columns.</summary>
    private static bool IsMisfit(Exception problem) =>
        problem is ArgumentException or IndexOutOfRangeException or InvalidOperationException or OverflowException;

    private (ResultRow[], double[][]?) Decode(ReadOnlySpan<byte> bytes, ResultColumns columns, bool hasReplicaValues)
    {
        string id = _fields.ReadText(ref bytes, shared: false)!;
        string policy = _fields.ReadText(ref bytes)!;
        string channel = _fields.ReadText(ref bytes)!;
        PointInfo info = new(columns, id, policy, channel, new double[columns.Parameters.Count])
        {
            Start = _fields.ReadText(ref bytes),
            Seed = ReadWhole(ref bytes),
            Replicas = ReadWhole(ref bytes),
            Slots = ReadWhole(ref bytes),
            Warmup = ReadWhole(ref bytes),
        };
        ResultRow[] rows = new ResultRow[ReadWhole(ref bytes)!.Value];
        double[][]? replicaValues = hasReplicaValues ? new double[rows.Length][] : null;
        Span<double> confidence = stackalloc double[1];
        ReadReals(ref bytes, confidence);
        info = info with { Confidence = OrNull(confidence[0]) };
        ReadReals(ref bytes, info.Parameters);
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = DecodeRow(ref bytes, info);
            if (replicaValues is null)
                continue;
            replicaValues[i] = new double[ReadWhole(ref bytes)!.Value];
            ReadReals(ref bytes, replicaValues[i]);
        }

        return bytes.IsEmpty ? (rows, replicaValues) : throw new ArgumentException("Bytes are left over.");
    }

    private static double? OrNull(double value) => double.IsFinite(value) ? value : null;

    private static void EncodeRow(ResultRow row, ArrayBufferWriter<byte> to)
    {
        const double none = double.NaN;
        WriteText(to, row.Metric);
        WriteText(to, row.Node);
        to.Write([(byte)row.Method, (byte)row.Status, ReasonCodec.CodeOf(row)]);
        ReadOnlySpan<double> reals =
        [
            row.Level ?? none,
            row.Mean ?? none,
            row.StdError ?? none,
            row.CiLow ?? none,
            row.CiHigh ?? none,
            row.Theory ?? none,
            row.LowerBound ?? none,
            row.UpperBound ?? none,
            row.DiffMean ?? none,
            row.DiffLow ?? none,
            row.DiffHigh ?? none,
            row.Diagnosis?.Value ?? none,
            row.Diagnosis?.Limit ?? none,
        ];
        WriteReals(to, reals);
        ReasonCodec.Write(row, to);
    }

    private ResultRow DecodeRow(ref ReadOnlySpan<byte> bytes, PointInfo info)
    {
        string metric = _fields.ReadText(ref bytes)!;
        string? node = _fields.ReadText(ref bytes);
        Method method = (Method)bytes[0];
        Status status = (Status)bytes[1];
        byte code = bytes[2];
        bytes = bytes[CodesOfRow..];
        Span<double> reals = stackalloc double[RealsOfRow];
        ReadReals(ref bytes, reals);
        (string? reason, Diagnosis? diagnosis) = ReasonCodec.Read(ref bytes, _fields, code, reals[11], reals[12]);
        return new(info, metric, node, OrNull(reals[0]), method, status)
        {
            Mean = OrNull(reals[1]),
            StdError = OrNull(reals[2]),
            CiLow = OrNull(reals[3]),
            CiHigh = OrNull(reals[4]),
            Theory = OrNull(reals[5]),
            LowerBound = OrNull(reals[6]),
            UpperBound = OrNull(reals[7]),
            DiffMean = OrNull(reals[8]),
            DiffLow = OrNull(reals[9]),
            DiffHigh = OrNull(reals[10]),
            Reason = reason,
            Diagnosis = diagnosis,
        };
    }
}
