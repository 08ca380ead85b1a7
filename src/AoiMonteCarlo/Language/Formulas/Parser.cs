using System.Globalization;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>
/// Reads a formula into a tree by recursive descent, with a method for each precedence, lowest first.
/// </summary>
/// <param name="isMending">Whether the text is known to be wrong, so that a doubtful name counts as a habit.</param>
internal sealed class Parser(string text, bool isMending = false)
{
    private static readonly string[] Comparisons = ["<", "<=", ">", ">=", "==", "!="];
    private static readonly string[] TighterThanNot = [.. Comparisons, "+", "-", "*", "/"];

    private readonly List<Token> _tokens = new Lexer(text).Read();
    private int _next;
    private int _depth;
    private int _draws;

    private Token Next => _tokens[_next];

    /// <summary>Where the last token that was taken ends.</summary>
    private int Reached => _tokens[_next - 1].End;

    /// <exception cref="FormulaException">The text is not a formula.</exception>
    public Syntax Parse()
    {
        Syntax formula = Whole();
        return Next.Kind == TokenKind.End ? formula : throw Unexpected();
    }

    private Token Take() => _tokens[_next++];

    private bool TakeIf(string word)
    {
        bool isThere = Next.Text == word;
        _next += isThere ? 1 : 0;
        return isThere;
    }

    private FormulaException Replace(Range span, string reason, string replacement) =>
        FormulaException.Replace(text, span, reason, replacement);

    /// <summary>A value, which Python's or C's way to write a choice may follow.</summary>
    private Syntax Whole()
    {
        int start = Next.Start;
        Syntax first = Disjunction();
        Token sign = Next;
        string before = text[start..Reached];
        if (!TakeIf("if") && !TakeIf("?"))
            return first;

        string middle = TextOf(Disjunction);
        if (!TakeIf(sign.Is("?") ? ":" : "else"))
            throw new FormulaException(sign.Span, ForeignSyntax.Choice);

        string last = TextOf(() => Nested(Whole));
        string call = sign.Is("?") ? $"if({before}, {middle}, {last})" : $"if({middle}, {before}, {last})";
        throw new FormulaException(sign.Span, ForeignSyntax.Choice, text[..start] + call + text[Reached..]);
    }

    private Syntax Disjunction()
    {
        int first = _next;
        Syntax value = Chain(() => Chain(Negation, "and"), "or");
        RefuseMixedSymbols(first, value);
        return value;
    }

    /// <summary>In MATLAB a single | binds tighter than a double ampersand.</summary>
    private void RefuseMixedSymbols(int firstToken, Syntax value)
    {
        if (value is not ChainSyntax { Rest: [("or", _), ..] })
            return;

        int depth = 0;
        List<Token> outside = [];
        foreach (Token token in _tokens[firstToken.._next])
        {
            depth += (token.Is("(") ? 1 : 0) - (token.Is(")") ? 1 : 0);
            if (depth == 0)
                outside.Add(token);
        }

        int bar = outside.FindIndex(token => text[token.Span] == "|");
        if (bar >= 0 && outside.Exists(token => text[token.Span] == "&&"))
            throw new FormulaException(outside[bar].Span, "MATLAB binds | tighter than &&. Add brackets to say which.");
    }

    private Syntax Negation()
    {
        if (!Next.Is("not") || !char.IsLetter(text[Next.Start]))
            return Chain(Sum, Comparisons);

        Token word = Take();
        Syntax value = Nested(Negation);
        return new CallSyntax(word.Start..Reached, NameOf(word), [value]);
    }

    private Syntax Sum() => Chain(Product, "+", "-");

    private Syntax Product()
    {
        int start = Next.Start;
        Syntax value = Chain(Signed, "*", "/");
        if (!Next.Is("%", "//"))
            return value;

        string left = text[start..Reached];
        Token sign = Take();
        string right = TextOf(Signed);
        (string reason, string call) = sign.Is("%")
            ? (
                "a remainder is written mod(a, b), and a comment starts with # after the quotes.",
                $"mod({left}, {right})"
            )
            : ("a whole quotient is written floor(a/b).", $"floor({left}/{right})");
        throw new FormulaException(sign.Span, reason, text[..start] + call + text[Reached..]);
    }

    private Syntax Signed() => Prefixed(Power);

    private Syntax Prefixed(Func<Syntax> operand)
    {
        if (!Next.Is("+", "-", "not"))
            return operand();

        Token sign = Take();
        Syntax value = Nested(() => Prefixed(operand));
        Range span = sign.Start..Reached;
        if (sign.Is("not") && Next.Is(TighterThanNot))
        {
            string reason = $"MATLAB and Python disagree on how far {text[sign.Span]} reaches here. Add brackets.";
            throw Replace(span, reason, $"({text[span]})");
        }

        return sign.Is("+") ? value : new CallSyntax(span, NameOf(sign), [value]);
    }

    private Syntax Power()
    {
        int start = Next.Start;
        Syntax value = Single();
        if (!TakeIf("^"))
            return value;

        int exponentStart = Next.Start;
        Syntax exponent = Prefixed(Single);
        if (!TakeIf("^"))
            return new ChainSyntax(start..Reached, value, [("^", exponent)]);

        Prefixed(Single);
        const string reason = "MATLAB reads a^b^c as (a^b)^c, and Python as a^(b^c). Add brackets to say which.";
        throw Replace(exponentStart..Reached, reason, $"({text[exponentStart..Reached]})");
    }

    /// <summary>A number, a name, a call or brackets, which no other of these may follow.</summary>
    private Syntax Single()
    {
        Syntax value = Primary();
        if (Next.Is("["))
            throw Replace(Next.Span, ForeignSyntax.RoundOnly, "(");

        bool isWord = Next.Text is "if" or "else" or "then" && Next.Start > Reached;
        if (isWord || !(Next.Kind is TokenKind.Name or TokenKind.Number || Next.Is("(")))
            return value;

        if (Next.Kind == TokenKind.Number && _tokens[_next - 1].Kind == TokenKind.Number)
            throw new FormulaException(Next.Span, "two numbers stand side by side.");

        if (Next.Text is "i" or "j" && Next.Start == Reached && _tokens[_next - 1].Text == "1")
            throw new FormulaException(
                Next.Span,
                "there are no complex numbers. The power of a Rayleigh gain is exponential(mean)."
            );
        if (Next.Kind == TokenKind.Name && (_tokens[_next - 1].Kind == TokenKind.Name || Next.Text is "xor" or "in"))
            throw new FormulaException(Next.Span, ForeignSyntax.SideBySide(_tokens[_next - 1].Text, Next.Text));

        throw new FormulaException(Next.Span, ForeignSyntax.Product, text[..Reached] + "*" + text[Next.Start..]);
    }

    private Syntax Primary()
    {
        if (Next.Kind == TokenKind.Number)
            return Number(Take());

        if (Next.Kind == TokenKind.Name)
        {
            Token name = Take();
            return Next.Is("(") ? Call(name)
                : Next.Is("[") && !Functions.IsTaken(name.Text) ? Index(name)
                : Name(name);
        }

        if (Next.Is("["))
            throw Replace(Next.Span, ForeignSyntax.RoundOnly, "(");

        if (!Next.Is("("))
        {
            string place = Next.Kind == TokenKind.End ? "at the end" : $"before '{text[Next.Span]}'";
            string habit =
                text[Next.Span] == "|" ? " An absolute value is abs(x)."
                : _next > 1 && _tokens[_next - 1].Is("+") && _tokens[_next - 2].Is("^")
                    ? " The positive part is max(x, 0)."
                : "";
            throw new FormulaException(Next.Span, $"a value is missing {place}.{habit}");
        }

        Token open = Take();
        Syntax inside = Nested(Whole);
        Close(open);
        return inside;
    }

    private static NumberSyntax Number(Token token)
    {
        double value = double.Parse(token.Text, CultureInfo.InvariantCulture);
        return double.IsFinite(value)
            ? new(token.Span, value)
            : throw new FormulaException(token.Span, "this number is too large. Infinity is written inf.");
    }

    private NameSyntax Name(Token name) =>
        isMending && name.Text != "e" && ForeignSyntax.OfName(text, name.Span, name.Text) is FormulaException foreign
            ? throw foreign
            : NameOf(name);

    private NameSyntax NameOf(Token name) => new(name.Span, name.Text.Split('.'), text[name.Span].Split('.')[^1]);

    private IndexSyntax Index(Token name)
    {
        Token open = Take();
        List<Syntax> indices = [];
        do
        {
            indices.Add(Argument());
        } while (TakeIf(","));

        Close(open);
        return Next.Is("[")
            ? throw Replace((Reached - 1)..Next.End, "two indices stand in one pair of brackets.", ", ")
            : new(name.Start..Reached, NameOf(name), [.. indices]);
    }

    private Syntax Argument() => Next.Is(":") ? new ColonSyntax(Take().Span) : Nested(Whole);

    private CallSyntax Call(Token name)
    {
        Function? function = Functions.Find(name.Text);
        int draw = function?.Operation.IsDraw() == true ? _draws++ : 0;
        Token open = Take();
        List<Syntax> arguments = [];
        while (arguments.Count == 0 ? !Next.Is(")") : TakeIf(","))
            arguments.Add(Argument());

        Close(open);
        CallSyntax call = new(name.Start..Reached, NameOf(name), [.. arguments], draw);
        if (function?.Takes(arguments.Count) == false && Functions.IsTaken(name.Text))
            throw new FormulaException(call.Span, $"this function is written {function.Usage}.");

        if (function is null && ForeignSyntax.OfCall(text, call) is FormulaException foreign)
            throw foreign;

        return Functions.Called(call) is null && isMending
            ? throw Replace(name.Span, ForeignSyntax.Product, text[name.Span] + "*")
            : call;
    }

    private void Close(Token open)
    {
        if (open.Is("(") && Next.Is("]"))
            throw Replace(Next.Span, ForeignSyntax.RoundOnly, ")");
        if (!TakeIf(open.Is("(") ? ")" : "]"))
            throw Next.Kind == TokenKind.End ? new(open.Span, "this bracket is never closed.") : Unexpected();
    }

    private Syntax Chain(Func<Syntax> operand, params ReadOnlySpan<string> signs)
    {
        int start = Next.Start;
        Syntax first = operand();
        List<(string, Syntax)> rest = [];
        while (Next.Is(signs))
            rest.Add((Take().Text, operand()));

        return rest.Count == 0 ? first : new ChainSyntax(start..Reached, first, [.. rest]);
    }

    private Syntax Nested(Func<Syntax> part)
    {
        if (++_depth > Limits.FormulaLevels)
            throw new FormulaException(Next.Span, $"this is nested past the limit of {Limits.FormulaLevels} levels.");

        Syntax value = part();
        _depth--;
        return value;
    }

    private string TextOf(Func<Syntax> part)
    {
        int start = Next.Start;
        part();
        return text[start..Reached];
    }

    private FormulaException Unexpected() =>
        new(
            Next.Span,
            Next.Text switch
            {
                ")" or "]" => "this bracket was never opened.",
                "," => "a comma stands only between arguments or indices. The decimal point is a dot.",
                _ => $"'{Names.Clip(text[Next.Span])}' cannot stand here.",
            }
        );
}
