using System.Collections.Concurrent;
using System.Reflection;
using System.Reflection.Emit;
using System.Text;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Kernels;

/// <summary>
/// A method's instructions. They are kept as a list first, so that the same code is compiled only once.
/// </summary>
internal sealed class Code(MethodInfo implements)
{
    // The library opens its internals to an assembly of this name.
    private const string AssemblyName = "AoiMonteCarlo.Compiled";

    // Longer code gains nothing from standing in the slot loop, which is compiled in several versions.
    private const int LongestInlined = 1500;

    // Each loop has its own copy of what it reads, so the code can be longer than the formulas.
    private const int Longest = 40 * Limits.FormulaSteps;

    private static readonly ConcurrentDictionary<string, Lazy<TileFactory>> Compiled = [];

    private readonly List<Instruction> _instructions = [];
    private readonly List<Type> _locals = [];

    public ParameterInfo[] Parameters { get; } = implements.GetParameters();

    private MethodInfo Implements => implements;

    /// <summary>The tiles for a struct with these methods.</summary>
    public static TileFactory Compile(params Code[] methods)
    {
        StringBuilder text = new();
        foreach (Code method in methods)
            method.Describe(text);

        return Compiled.GetOrAdd(text.ToString(), _ => new(() => TileFactory.Of(Define(methods)))).Value;
    }

    /// <summary>The operand of a branch is the <see cref="Mark"/> that it goes back to.</summary>
    public void Add(OpCode code, object? operand = null)
    {
        if (_instructions.Count == Longest)
            throw new ExperimentException("the formulas are too large to compile. Use fewer functions over nodes.");

        _instructions.Add(new(code, operand));
    }

    public int Mark()
    {
        Add(OpCodes.Nop);
        return _instructions.Count - 1;
    }

    public int NewLocal(Type type)
    {
        _locals.Add(type);
        return _locals.Count - 1;
    }

    private static Type Define(Code[] methods)
    {
        AssemblyBuilder assembly = AssemblyBuilder.DefineDynamicAssembly(new(AssemblyName), AssemblyBuilderAccess.Run);
        Type contract = methods[0].Implements.DeclaringType!;
        TypeBuilder type = assembly
            .DefineDynamicModule(AssemblyName)
            .DefineType("TypedSteps", TypeAttributes.Sealed, typeof(ValueType), [contract]);
        foreach (Code method in methods)
            method.DefineIn(type, mayInline: contract == typeof(ITwoNodeSteps));

        return type.CreateType();
    }

    /// <summary>A field's place is asked for only now, when all have theirs.</summary>
    private static object? Settled(object? operand) => operand is Func<int> later ? later() : operand;

    private void Describe(StringBuilder text)
    {
        text.AppendJoin(' ', _locals.Prepend(implements.DeclaringType).Select(type => type!.TypeHandle.Value));
        foreach ((OpCode code, object? operand) in _instructions)
        {
            string shown = Settled(operand) switch
            {
                MethodBase method => $"{method.MethodHandle.Value}/{method.DeclaringType!.TypeHandle.Value}",
                MemberInfo member => member.ToString()!,
                double real => Numbers.Text(real),
                int whole => Numbers.Text(whole),
                _ => "",
            };
            text.Append(';').Append(code.Name).Append(' ').Append(shown);
        }
    }

    private void DefineIn(TypeBuilder type, bool mayInline)
    {
        MethodBuilder method = type.DefineMethod(
            implements.Name,
            MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.Final | MethodAttributes.NewSlot,
            CallingConventions.HasThis,
            implements.ReturnType,
            returnTypeRequiredCustomModifiers: null,
            returnTypeOptionalCustomModifiers: null,
            Array.ConvertAll(Parameters, parameter => parameter.ParameterType),
            Array.ConvertAll(Parameters, parameter => parameter.GetRequiredCustomModifiers()),
            parameterTypeOptionalCustomModifiers: null
        );
        bool isInlined = _instructions.Count <= (mayInline ? LongestInlined : 1);
        method.InitLocals = false;
        method.SetImplementationFlags(
            isInlined
                ? MethodImplAttributes.AggressiveInlining
                : MethodImplAttributes.AggressiveOptimization | MethodImplAttributes.NoInlining
        );
        WriteTo(method.GetILGenerator());
    }

    private void WriteTo(ILGenerator il)
    {
        LocalBuilder[] locals = [.. _locals.Select(il.DeclareLocal)];
        Dictionary<int, Label> marks = [];
        for (int place = 0; place < _instructions.Count; place++)
        {
            (OpCode code, object? operand) = _instructions[place];
            switch (Settled(operand))
            {
                case null when code == OpCodes.Nop:
                    il.MarkLabel(marks[place] = il.DefineLabel());
                    break;
                case int mark when code.FlowControl == FlowControl.Cond_Branch:
                    il.Emit(code, marks[mark]);
                    break;
                case int local when code == OpCodes.Ldloc || code == OpCodes.Stloc:
                    il.Emit(code, locals[local]);
                    break;
                case int argument when code.OperandType == OperandType.InlineVar:
                    il.Emit(code, (short)argument);
                    break;
                case int whole:
                    il.Emit(code, whole);
                    break;
                case double real:
                    il.Emit(code, real);
                    break;
                case MethodInfo method:
                    il.Emit(code, method);
                    break;
                case ConstructorInfo constructor:
                    il.Emit(code, constructor);
                    break;
                case FieldInfo field:
                    il.Emit(code, field);
                    break;
                case Type type:
                    il.Emit(code, type);
                    break;
                default:
                    il.Emit(code);
                    break;
            }
        }
    }

    private sealed record Instruction(OpCode Code, object? Operand);
}
