using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>A part of a formula as it was written.</summary>
internal abstract record Syntax(Range Span)
{
    /// <summary>The same whatever the spacing, case and symbols. Stored <c>point</c> strings rely on it.</summary>
    public abstract string Canonical { get; }

    /// <summary>This and all that it is made of.</summary>
    public IEnumerable<Syntax> All => Children.SelectMany(child => child.All).Prepend(this);

    protected virtual IEnumerable<Syntax> Children => [];
}

internal sealed record NumberSyntax(Range Span, double Value) : Syntax(Span)
{
    public override string Canonical => Numbers.Text(Value);
}

/// <summary>A name such as <c>age</c> or <c>next.s.age</c>, split at its dots and in plain spelling.</summary>
/// <param name="Typed">Its last part as it was typed, in which case can count.</param>
internal sealed record NameSyntax(Range Span, string[] Parts, string Typed) : Syntax(Span)
{
    public override string Canonical => string.Join('.', Parts);
}

/// <summary>A function, or a sign before a value. A draw has a place among the formula's draws.</summary>
internal sealed record CallSyntax(Range Span, NameSyntax Function, Syntax[] Arguments, int Draw = 0) : Syntax(Span)
{
    public string Name => Function.Canonical;

    public override string Canonical => $"{Name}({string.Join(',', Arguments.Select(part => part.Canonical))})";

    protected override IEnumerable<Syntax> Children => Arguments;
}

/// <summary>All of a row or a column, as an index.</summary>
internal sealed record ColonSyntax(Range Span) : Syntax(Span)
{
    public override string Canonical => ":";
}

/// <summary>An entry of an array.</summary>
internal sealed record IndexSyntax(Range Span, NameSyntax Array, Syntax[] Indices) : Syntax(Span)
{
    public override string Canonical =>
        $"{Array.Canonical}[{string.Join(',', Indices.Select(part => part.Canonical))}]";

    protected override IEnumerable<Syntax> Children => [Array, .. Indices];
}

/// <summary>Values joined by signs of one rank. It is flat, so that a long sum is not a deep tree.</summary>
internal sealed record ChainSyntax(Range Span, Syntax First, (string Sign, Syntax Value)[] Rest) : Syntax(Span)
{
    public override string Canonical =>
        $"({First.Canonical}{string.Concat(Rest.Select(link => $" {link.Sign} {link.Value.Canonical}"))})";

    protected override IEnumerable<Syntax> Children => Rest.Select(link => link.Value).Prepend(First);
}
