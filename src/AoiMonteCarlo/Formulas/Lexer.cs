using AoiMonteCarlo.Text;

namespace AoiMonteCarlo.Formulas;

internal enum TokenKind
{
    Number,
    Name,
    Sign,
    End,
}

/// <summary>A number, a name or a sign. <paramref name="Text"/> is its usual spelling.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Start, int End)
{
    public Range Span => Start..End;

    public bool Is(params ReadOnlySpan<string> signs) => Kind == TokenKind.Sign && signs.Contains(Text);
}

/// <summary>Splits a formula into tokens.</summary>
internal sealed class Lexer(string text)
{
    // The longer come first, since the shorter begin them. The last few are read only to be advised against.
    private static readonly (string Typed, string Usual)[] Signs =
    [
        .. Spellings("^", "**", ".^"),
        .. Spellings("*", ".*", "×", "·", "⋅", "∗"),
        .. Spellings("//"),
        .. Spellings("/", "./", "÷"),
        .. Spellings("<=", "≤", "⩽"),
        .. Spellings(">=", "≥", "⩾"),
        .. Spellings("!=", "~=", "≠"),
        .. Spellings("=="),
        .. Spellings("-", "−", "–"),
        ("&&", "and"),
        ("&", "and"),
        ("||", "or"),
        ("|", "or"),
        ("!", "not"),
        ("~", "not"),
        .. "+<>(),?:%".Select(sign => (sign.ToString(), sign.ToString())),
    ];

    private int _at;

    /// <exception cref="MistakeException">The text has something that no formula has.</exception>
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

    private static IEnumerable<(string, string)> Spellings(string usual, params string[] others) =>
        others.Append(usual).Select(typed => (typed, usual));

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

        if (Habits.OfSign(text, _at) is MistakeException habit)
            throw habit;

        foreach ((string typed, string usual) in Signs)
        {
            if (text.AsSpan(_at).StartsWith(typed))
                return new(TokenKind.Sign, usual, _at, _at += typed.Length);
        }

        int end = _at + (char.IsSurrogatePair(text, _at) ? 2 : 1);
        throw new MistakeException(_at..end, $"'{Names.Clip(text[_at..end])}' has no meaning in a formula.");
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
