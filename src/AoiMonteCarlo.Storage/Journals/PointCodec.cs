using System.Buffers;
using System.Buffers.Binary;
using System.Text;
using AoiMonteCarlo.Findings;
using AoiMonteCarlo.Results;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>A finished point as bytes, for the journal. It begins with the point's key and whether it has per-replica values.</summary>
internal sealed class PointCodec(ResultColumns columns)
{
    private const byte Null = byte.MaxValue;

    // Every point repeats the same few names.
    private readonly Dictionary<string, string> _names = [];

    public static (ulong Key, bool HasReplicaValues) Peek(ReadOnlySpan<byte> bytes) =>
        (BinaryPrimitives.ReadUInt64LittleEndian(bytes), bytes[8] != 0);

    public static void Encode(PointResult point, ArrayBufferWriter<byte> to)
    {
        PointInfo info = point.Info;
        Whole(to, (long)point.Key);
        to.Write([point.ReplicaValues is null ? (byte)0 : (byte)1]);
        foreach (string? text in (ReadOnlySpan<string?>)[info.Id, info.Policy, info.Channel, info.Start])
            Text(to, text);
        foreach (
            long? whole in (ReadOnlySpan<long?>)[info.Seed, info.Replicas, info.Slots, info.Warmup, point.Rows.Length]
        )
            Whole(to, whole ?? -1);
        Reals(to, [info.Confidence ?? double.NaN]);
        Reals(to, info.Parameters);
        for (int i = 0; i < point.Rows.Length; i++)
        {
            const double none = double.NaN;
            ResultRow row = point.Rows[i];
            Text(to, row.Metric);
            Text(to, row.Node);
            to.Write([(byte)row.Method, (byte)row.Status, (byte)row.Diagnosis.Check]);
            bool failed = row.Diagnosis.Check != Check.None;
            Reals(
                to,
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
                    failed ? row.Diagnosis.Value : none,
                    failed ? row.Diagnosis.Limit : none,
                ]
            );
            if (point.ReplicaValues is null)
                continue;
            Whole(to, point.ReplicaValues[i].Length);
            Reals(to, point.ReplicaValues[i]);
        }
    }

    public PointResult Decode(ReadOnlySpan<byte> bytes)
    {
        (ulong key, bool hasReplicaValues) = Peek(bytes);
        bytes = bytes[9..];
        string id = Text(ref bytes, shared: false)!,
            policy = Text(ref bytes)!,
            channel = Text(ref bytes)!;
        PointInfo info = new(columns, id, policy, channel, new double[columns.Parameters.Count])
        {
            Start = Text(ref bytes),
            Seed = Whole(ref bytes),
            Replicas = Whole(ref bytes),
            Slots = Whole(ref bytes),
            Warmup = Whole(ref bytes),
        };
        ResultRow[] rows = new ResultRow[Whole(ref bytes)!.Value];
        double[][]? replicaValues = hasReplicaValues ? new double[rows.Length][] : null;
        Span<double> reals = stackalloc double[13];
        Reals(ref bytes, reals[..1]);
        info = info with { Confidence = OrNull(reals[0]) };
        Reals(ref bytes, info.Parameters);
        for (int i = 0; i < rows.Length; i++)
        {
            string metric = Text(ref bytes)!;
            string? node = Text(ref bytes);
            (Method method, Status status, Check check) = ((Method)bytes[0], (Status)bytes[1], (Check)bytes[2]);
            bytes = bytes[3..];
            Reals(ref bytes, reals);
            rows[i] = new(info, metric, node, OrNull(reals[0]), method, status)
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
                Diagnosis = check == Check.None ? default : new(check, reals[11], reals[12]),
            };
            if (replicaValues is not null)
            {
                replicaValues[i] = new double[Whole(ref bytes)!.Value];
                Reals(ref bytes, replicaValues[i]);
            }
        }

        return new(-1, key, rows, replicaValues);
    }

    private static double? OrNull(double value) => double.IsFinite(value) ? value : null;

    private static void Whole(ArrayBufferWriter<byte> to, long value)
    {
        BinaryPrimitives.WriteInt64LittleEndian(to.GetSpan(8), value);
        to.Advance(8);
    }

    private static long? Whole(ref ReadOnlySpan<byte> bytes)
    {
        long value = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        bytes = bytes[8..];
        return value < 0 ? null : value;
    }

    /// <summary>Each eight values are a byte of flags and then those that are not null.</summary>
    private static void Reals(ArrayBufferWriter<byte> to, ReadOnlySpan<double> values)
    {
        Span<byte> bytes = to.GetSpan(9 * values.Length);
        int length = 0,
            flags = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (i % 8 == 0)
                bytes[flags = length++] = 0;
            if (double.IsNaN(values[i]))
                continue;
            bytes[flags] |= (byte)(1 << (i % 8));
            BinaryPrimitives.WriteDoubleLittleEndian(bytes[length..], values[i]);
            length += 8;
        }

        to.Advance(length);
    }

    private static void Reals(ref ReadOnlySpan<byte> bytes, scoped Span<double> values)
    {
        int length = 0,
            flags = 0;
        for (int i = 0; i < values.Length; i++)
        {
            flags = i % 8 == 0 ? bytes[length++] : flags >> 1;
            values[i] =
                (flags & 1) == 0 ? double.NaN : BinaryPrimitives.ReadDoubleLittleEndian(bytes[((length += 8) - 8)..]);
        }

        bytes = bytes[length..];
    }

    /// <summary>The rule for names keeps each under 255 bytes.</summary>
    private static void Text(ArrayBufferWriter<byte> to, string? text)
    {
        Span<byte> bytes = to.GetSpan(Null)[..Null];
        int length = Encoding.UTF8.GetBytes(text, bytes[1..]);
        bytes[0] = text is null ? Null : (byte)length;
        to.Advance(length + 1);
    }

    private string? Text(ref ReadOnlySpan<byte> bytes, bool shared = true)
    {
        bool isNull = bytes[0] == Null;
        int length = isNull ? 0 : bytes[0];
        Span<char> letters = stackalloc char[length];
        letters = letters[..Encoding.UTF8.GetChars(bytes.Slice(1, length), letters)];
        bytes = bytes[(1 + length)..];
        if (isNull || !shared)
            return isNull ? null : new(letters);
        Dictionary<string, string>.AlternateLookup<ReadOnlySpan<char>> known = _names.GetAlternateLookup<
            ReadOnlySpan<char>
        >();
        return known.TryGetValue(letters, out string? name) ? name : known[letters] = new(letters);
    }
}
