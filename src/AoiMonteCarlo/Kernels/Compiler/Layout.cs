using System.Numerics;
using System.Runtime.CompilerServices;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Room in each record of a level. It has its place once some code uses it.</summary>
internal abstract record Field(Level Level, int Bytes);

/// <summary>Vectors that the code changes: a variable, a total, or a value kept until the end of the slot.</summary>
internal sealed record Cell(Level Level, Form Form, object Of) : Field(Level, Form.Parts() * Vector<byte>.Count);

/// <summary>Eight bytes that are set before the run, from a tile's memory and a record's place.</summary>
internal sealed record Constant(Level Level, Func<StepMemory, int, long> Value) : Field(Level, sizeof(long));

/// <summary>Where each field lies in the records of its level. Cells come first, since they must be aligned.</summary>
internal sealed class Layout
{
    private readonly Dictionary<Level, Record> _records = [];
    private readonly Dictionary<Field, int> _offsets = [];

    public IEnumerable<Constant> Constants => _offsets.Keys.OfType<Constant>();

    public static int Aligned(int bytes) => (bytes + DrawBuffer.CacheLine - 1) & -DrawBuffer.CacheLine;

    public bool Has(Field field) => _offsets.ContainsKey(field);

    /// <summary>Gives a field its room. What it returns tells its place, once all fields have theirs.</summary>
    public Func<int> Reserve(Field field)
    {
        if (!Has(field))
        {
            Record record = RecordOf(field.Level);
            _offsets[field] = field is Cell ? record.CellBytes : record.ConstantBytes;
            if (field is Cell)
                record.CellBytes += field.Bytes;
            else
                record.ConstantBytes += field.Bytes;
        }

        return () => OffsetOf(field);
    }

    /// <summary>Within its record.</summary>
    public int OffsetOf(Field field) => _offsets[field] + (field is Cell ? 0 : _records[field.Level].CellBytes);

    /// <summary>The size of a record, which is never 0, so that a loop moves on.</summary>
    public int Stride(Level level)
    {
        Record record = _records.GetValueOrDefault(level) ?? new(level);
        int unit = record.CellBytes > 0 ? Vector<byte>.Count : sizeof(long);
        return Math.Max((record.CellBytes + record.ConstantBytes + unit - 1) / unit, 1) * unit;
    }

    private Record RecordOf(Level level) => _records.GetValueOrDefault(level) ?? (_records[level] = new(level));

    private sealed class Record(Level level)
    {
        public int CellBytes { get; set; } = level == Level.Once ? Aligned(Unsafe.SizeOf<BestSenders>()) : 0;

        public int ConstantBytes { get; set; }
    }
}
