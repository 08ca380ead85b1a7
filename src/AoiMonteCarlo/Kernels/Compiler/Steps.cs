using System.Collections.Concurrent;
using System.Numerics;
using System.Reflection;
using System.Reflection.Emit;
using AoiMonteCarlo.Numerics;

namespace AoiMonteCarlo.Kernels;

/// <summary>Makes the steps of one method. It makes each once, and leaves out logic whose outcome is plain.</summary>
internal sealed class Steps(Assumptions assumed)
{
    private static readonly ConcurrentDictionary<Signature, MethodInfo> Methods = [];

    private readonly Dictionary<Identity, Step> _made = [];
    private int _count;

    public Step No => Literal(Form.Mask, 0);

    public Step Yes => Literal(Form.Mask, -1);

    /// <summary>
    /// An operator or a function of <see cref="Vector"/>, which the JIT turns into an instruction or two.
    /// </summary>
    public MethodInfo VectorMethod(string name, Form form, int arguments) =>
        assumed.IsNarrow && form.Parts() == 1 && NarrowName(name) is string narrow
            ? typeof(NarrowLanes).GetMethod(narrow)!
            : Methods.GetOrAdd(new(name, form.Vector(), arguments), FindMethod);

    /// <summary>A step that reads no other.</summary>
    public Step Leaf(object identity, Form form, Level level, Action<BodyWriter, int> write, bool isConstant = false) =>
        Once(new(identity, form), () => New(form, level, [], write, isConstant));

    public Step Literal(Form form, double value) =>
        Broadcast(BitConverter.DoubleToInt64Bits(value), form, Level.Once, writer =>
        {
            if (form == Form.Real)
                writer.Add(OpCodes.Ldc_R8, value);
            else
                writer.Add(OpCodes.Ldc_I4, assumed.Bits(value));
        });

    /// <summary>A constant holds a double's bits, or an integer.</summary>
    public Step Read(object identity, Form form, Constant constant) =>
        Broadcast(identity, form, constant.Level, writer =>
        {
            writer.AddressOf(constant);
            writer.Add(form == Form.Real ? OpCodes.Ldind_R8 : OpCodes.Ldind_I4);
        });

    public Step Read(Cell cell) => Leaf(cell, cell.Form, cell.Level, (writer, part) =>
        {
            writer.AddressOf(cell, part);
            writer.Add(OpCodes.Ldobj, cell.Form.Vector());
        });

    /// <summary>The slot's vector in a row of the draw buffer.</summary>
    public Step Row(object identity, Form form, Level level, Func<StepMemory, int, DrawRow> row) =>
        Load(identity, form, "draws", new(level, (memory, record) => row(memory, record).ByteOffset));

    /// <summary>The vector, or a struct's field, that lies so many bytes past an argument.</summary>
    public Step Load(object identity, Form form, string argument, Constant offset, FieldInfo? field = null) =>
        Leaf(identity, form, offset.Level, (writer, _) =>
        {
            writer.AddressPast(argument, offset);
            if (field is null)
                writer.Add(OpCodes.Ldobj, form.Vector());
            else
                writer.Add(OpCodes.Ldfld, field);
        });

    /// <summary>A <see cref="VectorMethod"/> on each part.</summary>
    public Step Call(string name, Form form, params Step[] operands) =>
        Call(VectorMethod(name, form, operands.Length), form, operands);

    public Step Call(MethodInfo method, Form form, params Step[] operands) =>
        Apply(method, form, operands, (writer, part) =>
        {
            Array.ForEach(operands, operand => writer.Push(operand, part));
            writer.Call(method);
        });

    /// <summary>From one part to two, with the methods of <see cref="Lanes"/> whose names end so.</summary>
    public Step Split(string ending, Form form, Step operand) => Apply(ending, form, [operand], (writer, part) =>
        {
            writer.Push(operand);
            writer.Call(typeof(Lanes).GetMethod((part == 0 ? "Even" : "Odd") + ending)!);
        });

    /// <summary>From two parts to one, with a method of <see cref="Lanes"/>.</summary>
    public Step Join(string method, Form form, Step operand) => Apply(method, form, [operand], (writer, _) =>
        {
            writer.Push(operand, 0);
            writer.Push(operand, 1);
            writer.Call(typeof(Lanes).GetMethod(method)!);
        });

    public Step Fold(Fold fold, Step first, Step each) =>
        Once(new(fold, each.Form, first, each), () =>
            New(each.Form, Level.Once, [first, each], (writer, part) => writer.Push(first, part), fold: fold)
        );

    public Step Effect(Level level, Step[] operands, Action<BodyWriter> write) =>
        New(Form.Effect, LevelOf(operands, level), operands, (writer, _) => write(writer));

    /// <summary>Writes a value to an address, or with a method what that makes of the old value and this one.</summary>
    public Step Store(Level level, Action<BodyWriter, int> address, Step value, string? method = null) =>
        Effect(level, [value], writer =>
        {
            for (int part = 0; part < value.Form.Parts(); part++)
            {
                address(writer, part);
                if (method is not null)
                {
                    writer.Add(OpCodes.Dup);
                    writer.Add(OpCodes.Ldobj, value.Form.Vector());
                }

                writer.Push(value, part);
                if (method is not null)
                    writer.Call(VectorMethod(method, value.Form, arguments: 2));

                writer.Add(OpCodes.Stobj, value.Form.Vector());
            }
        });

    public Step Store(Cell cell, Step value, string? method = null) =>
        Store(cell.Level, (writer, part) => writer.AddressOf(cell, part), value, method);

    public Step Not(Step mask) =>
        mask == No ? Yes
        : mask == Yes ? No
        : Call("op_OnesComplement", Form.Mask, mask);

    public Step And(Step left, Step right) =>
        left == No || right == Yes || left == right ? left
        : right == No || left == Yes ? right
        : Call("op_BitwiseAnd", Form.Mask, left, right);

    public Step Or(Step left, Step right) =>
        left == Yes || right == No || left == right ? left
        : right == Yes || left == No ? right
        : Call("op_BitwiseOr", Form.Mask, left, right);

    public Step Select(Step mask, Step yes, Step no)
    {
        if (mask == Yes || mask == No || yes == no)
            return mask == No ? no : yes;

        // The mask of a comparison of reals is already in two parts.
        Step chooser =
            yes.Form != Form.Real ? mask
            : mask.Operands is [{ Form: Form.RealMask } parts] ? parts
            : Split("Mask", Form.RealMask, mask);
        return Call(nameof(Vector.ConditionalSelect), yes.Form, chooser, yes, no);
    }

    /// <summary>A comparison of <see cref="Vector"/>, as a mask.</summary>
    public Step Compare(string name, Step left, Step right) =>
        left.Form == Form.Real
            ? Join(nameof(Lanes.JoinMasks), Form.Mask, Call(name, Form.RealMask, left, right))
            : Call(name, Form.Mask, left, right);

    /// <summary>Null for logic on bits, which is the same for any lanes.</summary>
    private static string? NarrowName(string name) =>
        name switch
        {
            "op_UnaryNegation" => nameof(NarrowLanes.Negate),
            "op_Addition" => nameof(NarrowLanes.Add),
            "op_Subtraction" => nameof(NarrowLanes.Subtract),
            "op_Multiply" => nameof(NarrowLanes.Multiply),
            nameof(Vector.Equals) => nameof(NarrowLanes.Equal),
            nameof(Vector.Min) or nameof(Vector.Max) or nameof(Vector.Abs) or nameof(Vector.GreaterThan) => name,
            _ => null,
        };

    private static MethodInfo FindMethod(Signature wanted)
    {
        Type[] parameters = [.. Enumerable.Repeat(wanted.Vector, wanted.Arguments)];
        if (wanted.Name.StartsWith("op_", StringComparison.Ordinal))
            return wanted.Vector.GetMethod(wanted.Name, parameters)!;

        Type ofAny = typeof(Vector<>).MakeGenericType(Type.MakeGenericMethodParameter(0));
        MethodInfo? generic = typeof(Vector).GetMethod(wanted.Name, 1, [.. parameters.Select(_ => ofAny)]);
        return generic?.MakeGenericMethod(wanted.Vector.GenericTypeArguments)
            ?? typeof(Vector).GetMethod(wanted.Name, parameters)!;
    }

    private static Level LevelOf(Step[] operands, Level least) =>
        operands.Aggregate(least, (level, operand) => Level.Inner(level, operand.Level));

    private Step Broadcast(object identity, Form form, Level level, Action<BodyWriter> scalar) =>
        Leaf(
            identity,
            form,
            level,
            (writer, _) =>
            {
                scalar(writer);
                writer.Add(OpCodes.Newobj, form.Vector().GetConstructor([form.Element()]));
            },
            isConstant: true
        );

    private Step Apply(object method, Form form, Step[] operands, Action<BodyWriter, int> write)
    {
        Identity identity = new(
            method,
            form,
            operands[0],
            operands.ElementAtOrDefault(1),
            operands.ElementAtOrDefault(2)
        );
        return Once(identity, () => New(form, LevelOf(operands, Level.Once), operands, write));
    }

    private Step Once(Identity identity, Func<Step> make) =>
        _made.GetValueOrDefault(identity) ?? (_made[identity] = make());

    private Step New(
        Form form,
        Level level,
        Step[] operands,
        Action<BodyWriter, int> write,
        bool isConstant = false,
        Fold? fold = null
    ) =>
        new()
        {
            Id = _count++,
            Form = form,
            Level = level,
            Operands = operands,
            Write = write,
            IsConstant = isConstant,
            Fold = fold,
        };

    private sealed record Identity(object What, Form Form, Step? First = null, Step? Second = null, Step? Third = null);

    private sealed record Signature(string Name, Type Vector, int Arguments);
}
