namespace AoiMonteCarlo.Language;

/// <summary>
/// In Python, &amp; and | bind tighter than the words and, or and not. Here each sign is its word, so a formula that
/// has both may be read otherwise than it was meant.
/// </summary>
internal sealed class MixedLogic(Formula formula)
{
    private string Text => formula.Text;

    /// <summary>The formula with the brackets that show how it is read, or null where Python would agree.</summary>
    public string? Bracketed()
    {
        Range[] doubtful = [.. formula.Tree.All.OfType<ChainSyntax>().SelectMany(Doubtful).Where(IsBare).Distinct()];
        IEnumerable<(int At, string Sign)> brackets = doubtful.SelectMany(span =>
            new[] { (span.Start.Value, "("), (span.End.Value, ")") }
        );
        return doubtful.Length == 0
            ? null
            : brackets
                .OrderByDescending(bracket => bracket.At)
                .Aggregate(Text, (text, bracket) => text.Insert(bracket.At, bracket.Sign));
    }

    /// <summary>The operands beside a single sign that Python would take apart.</summary>
    private IEnumerable<Range> Doubtful(ChainSyntax chain) =>
        from link in Links(chain)
        where link.Sign is "&" or "|"
        from operand in new[] { link.Left, link.Right }
        where HasWordAnd(operand) || (ReferenceEquals(operand, link.Left) && EndsInWordNot(operand))
        select operand.Span;

    private bool HasWordAnd(Syntax operand) =>
        operand is ChainSyntax chain && Links(chain).Any(link => link.Sign == "and");

    private bool EndsInWordNot(Syntax operand) =>
        operand is CallSyntax { Name: "not" }
            ? char.IsLetter(Text[operand.Span.Start])
            : operand is ChainSyntax { Rest: [.., ("and", Syntax last)] } && IsBare(last.Span) && EndsInWordNot(last);

    /// <summary>Each sign as it was typed, with the values beside it.</summary>
    private IEnumerable<(Syntax Left, string Sign, Syntax Right)> Links(ChainSyntax chain) =>
        chain
            .Rest.Select(link => link.Value)
            .Prepend(chain.First)
            .Zip(chain.Rest, (left, link) => (left, Between(left, link.Value), link.Value));

    private string Between(Syntax left, Syntax right) =>
        string.Concat(Text[left.Span.End..right.Span.Start].Where(sign => sign is not ('(' or ')')))
            .Trim()
            .ToLowerInvariant();

    private bool IsBare(Range span) =>
        !(Text[..span.Start].TrimEnd().EndsWith('(') && Text[span.End..].TrimStart().StartsWith(')'));
}
