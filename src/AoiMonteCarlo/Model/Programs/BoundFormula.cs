using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A formula once it is checked for one table.</summary>
/// <param name="Formula">As typed.</param>
/// <param name="Value">Its value.</param>
/// <param name="Readings">What it reads, for a warning about a slot in which it went wrong.</param>
internal sealed record BoundFormula(Formula Formula, Op Value, IReadOnlyList<Reading> Readings);

/// <summary>A name that a formula reads, or with a rule an argument that must keep to it.</summary>
internal sealed record Reading(string Name, Op Value, Func<double, bool>? IsAllowed = null, string Rule = "");

/// <summary>A formula's need of a node: that its table has it, or has no other.</summary>
internal sealed record NodeNeed(NodePlace Node, bool MustBeAlone, Formula Formula, Range Span);

/// <summary>What a formula is for, which settles what it may read.</summary>
/// <param name="Latest">The last time at which what it reads may become known.</param>
/// <param name="MayReadSuccess">Whether it is a score, or may be a part of one.</param>
/// <param name="Streams">What its draws are named after.</param>
internal sealed record FormulaContext(Time Latest, bool MayReadSuccess = false, string Streams = "")
{
    public static FormulaContext BeforeRun { get; } = new(Time.BeforeRun);

    public bool IsRule { get; init; }
}
