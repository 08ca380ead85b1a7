using System.Numerics;
using System.Reflection;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Kernels;

/// <summary>How a value is held for a vector of replicas. The first three are each wider than the one before.</summary>
internal enum Form
{
    /// <summary>A vector of integers that are 0 or −1.</summary>
    Mask,
    Whole,

    /// <summary>Two vectors of doubles.</summary>
    Real,

    /// <summary>What comparing two <see cref="Real"/> values gives.</summary>
    RealMask,

    /// <summary>A step that writes, and gives nothing.</summary>
    Effect,
}

internal static class Forms
{
    public static int Parts(this Form form) => form is Form.Real or Form.RealMask ? 2 : 1;

    public static Type Element(this Form form) => form.Parts() == 2 ? typeof(double) : typeof(int);

    public static Type Vector(this Form form) => form.Parts() == 2 ? typeof(Vector<double>) : typeof(Vector<int>);
}

/// <summary>Where a step is worked out: once, for each node of a table, or for each member of a set.</summary>
internal sealed record Level(int Table, bool OfMembers = false)
{
    public static Level Once { get; } = new(Op.Scenario);

    /// <summary>For two levels of which one lies within the other.</summary>
    public static Level Inner(Level one, Level other) => other == Once || one.OfMembers ? one : other;
}

/// <summary>One vector operation. Its code has no branch, so every lane does the same.</summary>
internal sealed class Step
{
    /// <summary>Above the ids of its operands.</summary>
    public required int Id { get; init; }

    public required Form Form { get; init; }

    public required Level Level { get; init; }

    public required Step[] Operands { get; init; }

    /// <summary>Writes the code that leaves one part of the value on the stack.</summary>
    public required Action<BodyWriter, int> Write { get; init; }

    /// <summary>Whether it is as cheap to get again as to keep.</summary>
    public bool IsConstant { get; init; }

    /// <summary>Set where the step folds its second operand into its first over some nodes.</summary>
    public Fold? Fold { get; init; }

    /// <summary>These and all that they read, as far as they belong, each after what it reads.</summary>
    public static Step[] Closure(IEnumerable<Step> roots, Func<Step, bool> belongs)
    {
        HashSet<Step> found = [];
        Stack<Step> open = new(roots);
        while (open.TryPop(out Step? step))
        {
            foreach (Step operand in belongs(step) && found.Add(step) ? step.Operands : [])
                open.Push(operand);
        }

        Step[] ordered = [.. found];
        Array.Sort(ordered, (one, other) => one.Id - other.Id);
        return ordered;
    }
}

/// <summary>
/// A loop over the records of a level, or over just the one at a place. No method takes the last value.
/// </summary>
internal sealed record Fold(Level Over, int? Place, MethodInfo? Method);
