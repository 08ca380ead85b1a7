namespace AoiMonteCarlo.Language;

internal enum TokenKind
{
    Number,
    Name,
    Sign,
    End,
}

/// <summary>A number, a name or a sign. <paramref name="Text"/> is its usual spelling.</summary>
internal sealed record Token(TokenKind Kind, string Text, int Start, int End)
{
    public Range Span => Start..End;

    public bool Is(params ReadOnlySpan<string> signs) => Kind == TokenKind.Sign && signs.Contains(Text);
}

/// <summary>Splits a formula into tokens.</summary>
internal sealed class Lexer(string text)
{
    // Each has its usual spelling first. A sign stands before any that begins it. A few are only advised against.
    private static readonly string[][] Signs =
    [
        ["^", "**", ".^"],
        ["//"],
        ["*", ".*", "×", "·", "⋅", "∗"],
        ["/", "./", "÷"],
        ["<=", "≤", "⩽"],
        [">=", "≥", "⩾"],
        ["!=", "~=", "≠"],
        ["=="],
        ["-", "−", "–"],
        ["and", "&&", "&"],
        ["or", "||", "|"],
        ["not", "!", "~"],
        .. "+ < > ( ) [ ] , ? : %".Split(' ').Select(sign => new[] { sign }),
    ];

    private int _at;

    /// <exception cref="FormulaException">The text has something that no formula has.</exception>
    public List<Token> Read()
    {
        List<Token> tokens = [];
        while (true)
        {
            SkipWhile(char.IsWhiteSpace);
            if (_at == text.Length)
                return [.. tokens, new(TokenKind.End, "", _at, _at)];

            tokens.Add(Next());
        }
    }

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private char Peek(int ahead = 0) => _at + ahead < text.Length ? text[_at + ahead] : ' ';

    private void SkipWhile(Func<char, bool> belongs)
    {
        while (_at < text.Length && belongs(text[_at]))
            _at++;
    }

    private Token Next()
    {
        if (char.IsAsciiDigit(Peek()) || (Peek() == '.' && char.IsAsciiDigit(Peek(1))))
            return Number();

        if (StartsName(Peek()))
            return Name();

        if (ForeignSyntax.OfSign(text, _at) is FormulaException foreign)
            throw foreign;

        foreach (string[] spellings in Signs)
        {
            if (Array.Find(spellings, sign => text.AsSpan(_at).StartsWith(sign)) is string typed)
                return new(TokenKind.Sign, spellings[0], _at, _at += typed.Length);
        }

        int end = _at + (char.IsSurrogatePair(text, _at) ? 2 : 1);
        throw ForeignSyntax.OfUnknownSign(text, _at..end);
    }

    private Token Number()
    {
        int start = _at;
        Digits();
        if (Peek() == '.' && Peek(1) is not ('*' or '/' or '^'))
        {
            _at++;
            Digits();
        }

        int beforeExponent = Peek(1) is '+' or '-' or '−' ? 2 : 1;
        if (Peek() is 'e' or 'E' && char.IsAsciiDigit(Peek(beforeExponent)))
        {
            _at += beforeExponent;
            Digits();
        }

        string digits = text[start.._at].Replace("_", "", StringComparison.Ordinal).Replace('−', '-');
        return new(TokenKind.Number, digits, start, _at);
    }

    private void Digits() =>
        SkipWhile(digit => char.IsAsciiDigit(digit) || (digit == '_' && char.IsAsciiDigit(Peek(1))));

    private Token Name()
    {
        int start = _at;
        SkipWhile(letter => char.IsLetterOrDigit(letter) || letter == '_' || (letter == '.' && StartsName(Peek(1))));
        string name = Spelling.Plain(text[start.._at]);
        return new(Functions.Keywords.Contains(name) ? TokenKind.Sign : TokenKind.Name, name, start, _at);
    }
}
