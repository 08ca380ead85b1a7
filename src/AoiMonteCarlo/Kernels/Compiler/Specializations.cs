using System.Runtime.CompilerServices;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A program's code for usual points, for the others, and for usual points in narrow lanes. Each is compiled the first
/// time that a point needs it.
/// </summary>
internal sealed class Specializations
{
    private static readonly ConditionalWeakTable<SlotProgram, Lazy<Specializations>> All = [];

    private readonly SlotProgram _program;
    private readonly Assumptions _usual;
    private readonly Lazy<CompiledProgram> _forUsual;
    private readonly Lazy<CompiledProgram> _forAny;
    private readonly Lazy<CompiledProgram?> _narrow;

    private Specializations(SlotProgram program)
    {
        _program = program;
        _usual = new(program, areUsual: true);
        _forUsual = new(() => new(program, _usual));
        _forAny = new(() => new(program, new(program, areUsual: false)));
        _narrow = new(CompileNarrow);
    }

    public static Specializations Of(SlotProgram program) => All.GetValue(program, key => new(() => new(key))).Value;

    /// <summary>Compiles the usual code on another thread, while this one sets up the run.</summary>
    public static void Anticipate(SlotProgram program) =>
        Task.Run(() => (Of(program)._forUsual.Value.Tiles, Of(program)._narrow.Value?.Tiles));

    public CompiledProgram For(ProgramPoint point) => _usual.HoldAt(point) ? _forUsual.Value : _forAny.Value;

    /// <summary>The narrow counterpart of wide code, or null.</summary>
    public CompiledProgram? NarrowFor(CompiledProgram wide) => wide.Assumed.AreUsual ? _narrow.Value : null;

    /// <summary>Null unless every value fits 16 bits, and all that lasts beyond a slot is a mask or a count.</summary>
    private CompiledProgram? CompileNarrow()
    {
        CompiledProgram wide = _forUsual.Value;
        bool keepsOnlyMasks =
            wide.TallyCells.All(tally => tally.Value.Form != Form.Real && !tally.Key.IsExtreme)
            && _program.Variables.All(variable => SlotMethod.CellOf(variable.Value, _usual).Form == Form.Mask);
        if (!keepsOnlyMasks || _program.Keys.Length > 0 || (_program.Outline.IsNetwork && _program.Scores is not null))
            return null;

        foreach (NarrowReads reads in NarrowReads.Bounds.Select(bound => new NarrowReads(_program, bound)))
        {
            CompiledProgram narrow = new(_program, new(_program, areUsual: true, reads));
            if (!narrow.HasReals)
                return narrow;
            if (!reads.NeedsBound)
                break;
        }

        return null;
    }
}
