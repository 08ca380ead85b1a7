using System.Runtime.CompilerServices;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Exact;

/// <summary>
/// Works out a tape's cells in a slot. Only a branch that is chosen is, so only its coins are tossed.
/// </summary>
internal sealed class TapeValues(Tape tape, Slot slot, int stages)
{
    private const int FirstStage = (int)Lifetime.Set + 1;

    private readonly Cell[] _cells = [.. tape.Cells];
    private readonly double[] _values = [.. tape.Cells.Select(cell => cell.Number)];

    // There is a clock for each lifetime, and then for each stage of a slot. A value holds until its clock moves on.
    private readonly long[] _clocks = [0, .. Enumerable.Repeat(1L, FirstStage - 1 + stages)];
    private readonly (int Clock, long Time)[] _workedOut = [.. tape.Cells.Select(cell => ((int)cell.Lifetime, 0L))];
    private double _success;

    /// <summary>
    /// The stage of the slot under way. An outcome's value lasts while the stage that read it first does.
    /// </summary>
    public int Stage { get; set; }

    public double this[int cell]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _workedOut[cell].Time == _clocks[_workedOut[cell].Clock] ? _values[cell] : WorkOut(cell);
    }

    public void ForgetState() => _clocks[(int)Lifetime.State]++;

    /// <summary>Ends the values of a stage and of all later ones.</summary>
    public void ForgetFrom(int stage)
    {
        foreach (ref long clock in _clocks.AsSpan(FirstStage + stage))
            clock++;
    }

    /// <summary>A cell's value where its node has this chance of success.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double With(double success, int cell)
    {
        _success = success;
        _clocks[(int)Lifetime.Set]++;
        return this[cell];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WorkOut(int place)
    {
        ref readonly Cell cell = ref _cells[place];
        double a = cell.A == Tape.None ? 0 : this[cell.A];
        int clock = cell.Lifetime == Lifetime.Outcome ? FirstStage + Stage : (int)cell.Lifetime;
        _workedOut[place] = (clock, _clocks[clock]);
        return _values[place] = cell.Operation switch
        {
            Operation.Input => slot.Read(cell.Input, cell.Owner),
            Operation.Variable => slot.Variable(cell.Owner),
            Operation.Success => _success,
            Operation.Coin => Probability.Range.Contains(a) ? Convert.ToDouble(slot.Tree.Toss(a)) : double.NaN,
            Operation.Geometric when !double.IsNaN(a) => slot.Tree.Trials(a, slot.Space.Model.GeometricTail),
            Operation.DiscreteUniform when !double.IsNaN(a) => slot.Tree.Evenly(a),
            Operation.Entry => cell.Array!.At(a, this[cell.B]),
            Operation.Add => a + this[cell.B],
            Operation.Subtract => a - this[cell.B],
            Operation.If when !double.IsNaN(a) => this[a != 0 ? cell.B : cell.C],
            Operation.And when a == 0 => 0,
            Operation.Or when a != 0 => ScalarMath.Apply(cell.Operation, a),
            _ => ScalarMath.Apply(cell.Operation, a, cell.B == Tape.None ? 0 : this[cell.B]),
        };
    }
}
