using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// Writes the steps of one method in order. What is the same for all nodes is worked out once. Each loop works out
/// anew what it needs of its nodes, so that nothing has to be stored between loops.
/// </summary>
internal sealed class BodyWriter(Code code, Layout layout)
{
    private readonly Dictionary<Step, int[]> _locals = [];
    private readonly Dictionary<Type, Stack<int>> _free = [];
    private readonly Dictionary<Level, int> _records = [];

    /// <summary>Every value is read before the first effect, so all variables change together.</summary>
    public void Write(IReadOnlyList<Step> effects)
    {
        Step[] all = Step.Closure(effects, _ => true);
        Step[] once = Array.FindAll(all, step => step.Level == Level.Once);
        HashSet<Step> readInLoops = [.. all.Where(step => step.Level != Level.Once).SelectMany(step => step.Operands)];
        WriteValues(once, mayFree: step => !readInLoops.Contains(step));
        foreach (IGrouping<Level, Step> ofLevel in effects.GroupBy(effect => effect.Level).OrderBy(Order))
        {
            if (ofLevel.Key == Level.Once)
                WriteEffects(ofLevel);
            else
                Loop(ofLevel.Key, place: null, [.. ofLevel], () => WriteEffects(ofLevel));
        }

        code.Add(OpCodes.Ret);

        static int Order(IGrouping<Level, Step> effects) =>
            effects.Key == Level.Once ? int.MaxValue : effects.Key.Table;
    }

    public void Add(OpCode instruction, object? operand = null) => code.Add(instruction, operand);

    public void Call(MethodInfo method) => code.Add(OpCodes.Call, method);

    public void Argument(string name) =>
        code.Add(OpCodes.Ldarg, code.Parameters.Single(each => each.Name == name).Position + 1);

    /// <summary>A value of one part serves both parts of a wider one.</summary>
    public void Push(Step step, int part = 0)
    {
        if (step.IsConstant)
            step.Write(this, part);
        else
            code.Add(OpCodes.Ldloc, _locals[step][part % step.Form.Parts()]);
    }

    /// <summary>The address of a field, or of a part of a cell, in the record that the code is at.</summary>
    public void AddressOf(Field field, int part = 0)
    {
        if (field.Level == Level.Once)
            Argument("memory");
        else
            code.Add(OpCodes.Ldloc, _records[field.Level]);

        Func<int> offset = layout.Reserve(field);
        code.Add(OpCodes.Ldc_I4, () => offset() + part * Vector<byte>.Count);
        code.Add(OpCodes.Add);
    }

    /// <summary>The address that lies a constant's bytes past an argument.</summary>
    public void AddressPast(string argument, Constant bytes)
    {
        Argument(argument);
        AddressOf(bytes);
        code.Add(OpCodes.Ldind_I);
        code.Add(OpCodes.Add);
    }

    private void WriteEffects(IEnumerable<Step> effects)
    {
        foreach (Step effect in effects)
            effect.Write(this, 0);
    }

    /// <summary>A local is used again after its last reading, since a method with many is never inlined.</summary>
    private void WriteValues(Step[] steps, Func<Step, bool> mayFree)
    {
        Dictionary<Step, Step> lastReaders = [];
        foreach (Step step in steps.OrderBy(step => step.Form == Form.Effect))
        {
            foreach (Step operand in step.Operands)
                lastReaders[operand] = step;
        }

        foreach (Step step in steps.Where(step => step is { IsConstant: false, Form: not Form.Effect }))
        {
            _locals[step] = [.. Enumerable.Range(0, step.Form.Parts()).Select(_ => TakeLocal(step.Form.Vector()))];
            Assign(step, part => step.Write(this, part));
            if (step.Fold is Fold fold)
                Loop(fold.Over, fold.Place, [step.Operands[1]], () => Assign(step, part => FoldOnce(step, part)));

            foreach (Step operand in step.Operands.Where(operand => lastReaders[operand] == step && mayFree(operand)))
                Free(operand);
        }
    }

    private void Assign(Step step, Action<int> push)
    {
        foreach ((int part, int local) in _locals[step].Index())
        {
            push(part);
            code.Add(OpCodes.Stloc, local);
        }
    }

    private void FoldOnce(Step step, int part)
    {
        if (step.Fold!.Method is not null)
            Push(step, part);

        Push(step.Operands[1], part);
        if (step.Fold.Method is MethodInfo method)
            Call(method);
    }

    private void Loop(Level level, int? place, Step[] needed, Action finish)
    {
        Type address = typeof(byte).MakeByRefType();
        Level ofNodes = level with { OfMembers = false };
        int[] addresses = [TakeLocal(address), TakeLocal(address), TakeLocal(address)];
        (int record, int end, int node) = (addresses[0], addresses[1], addresses[2]);
        Point(record, new(Level.Once, (memory, _) => memory.RecordAt(level, place ?? 0)));
        Point(end, new(Level.Once, (memory, _) => memory.RecordAt(level, place + 1 ?? memory.Records(level))));
        int top = code.Mark();
        _records[level] = record;
        if (level.OfMembers)
            Point(
                _records[ofNodes] = node,
                new(level, (memory, i) => memory.RecordAt(ofNodes, memory.PlaceOf(level, i)))
            );

        Step[] body = Step.Closure(needed, step => step.Level != Level.Once);
        WriteValues(body, mayFree: step => step.Level != Level.Once && !needed.Contains(step));
        finish();
        code.Add(OpCodes.Ldloc, record);
        code.Add(OpCodes.Ldc_I4, () => layout.Stride(level));
        code.Add(OpCodes.Add);
        code.Add(OpCodes.Stloc, record);
        code.Add(OpCodes.Ldloc, record);
        code.Add(OpCodes.Ldloc, end);
        code.Add(OpCodes.Blt_Un, top);

        Array.ForEach(body, Free);
        Array.ForEach(addresses, _free[address].Push);
    }

    private void Point(int local, Constant offset)
    {
        AddressPast("memory", offset);
        code.Add(OpCodes.Stloc, local);
    }

    private int TakeLocal(Type type)
    {
        _free.TryAdd(type, []);
        return _free[type].TryPop(out int local) ? local : code.NewLocal(type);
    }

    private void Free(Step step)
    {
        if (_locals.Remove(step, out int[]? locals))
            Array.ForEach(locals, _free[step.Form.Vector()].Push);
    }
}
