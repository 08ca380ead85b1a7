using System.Globalization;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>
/// Reads a value, or a list of values and ranges. Every failure is an <see cref="ExperimentException"/>.
/// </summary>
internal sealed partial class ValueParser(Setting setting, string text, Source? source = null)
{
    private const NumberStyles Style =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    // Above any setting's greatest value, and low enough that arithmetic on a range cannot overflow a decimal.
    private const decimal LargestExact = 1e19m;

    // Nobody means a confidence level under 50%, so from here up a bare number is a percentage.
    private const decimal LeastBarePercentage = 50;

    private bool _isTrial;

    public Setting Setting => setting;

    private string CommaHint
    {
        get
        {
            bool hasCommaInNumber = DigitCommaDigit().IsMatch(text) && !text.Contains('(');
            if (!hasCommaInNumber)
                return setting.Kind == ValueKind.Fraction ? " A percentage needs its sign, as in 1%." : "";
            return setting.Kind == ValueKind.Whole || text.Contains(",000", StringComparison.Ordinal)
                ? " A comma separates values: write a large number as 1000000, 1_000_000 or 1e6."
                : " A comma separates values: the decimal point is a dot, as in 0.5.";
        }
    }

    public static bool IsNumber(string item) => Number().IsMatch(item);

    public ValueList Parse()
    {
        int most = setting.Arity switch
        {
            Arity.Axis => Limits.Points,
            Arity.List => Limits.Levels,
            _ => 1,
        };
        string[] items = [.. ValueList.Items(text.Replace('−', '-'))];
        Value?[] formulas = Array.ConvertAll(items, AsFormula);
        if (items.Where((_, i) => formulas[i] is null).Any(IsMisshapen))
            throw Refuse(
                $"'{Names.Clip(text)}' is not allowed. "
                    + "Write a list as 0.1,0.2 and a range as start:step:stop or linspace(start,stop,count), with no "
                    + "brackets or spaces around the values."
            );
        Progression[] parts = new Progression[items.Length];
        int room = Math.Max(most, Limits.Levels);
        foreach ((int i, string item) in items.Index())
        {
            if (item.Length == 0)
                throw Refuse($"a value is missing in '{Names.Clip(text)}'. It takes {setting.Allowed}.");
            bool isRange = setting.Kind != ValueKind.Word && item.AsSpan().ContainsAny(":(");
            parts[i] =
                formulas[i] is Value formula ? new(formula)
                : isRange ? new RangeParser(this, item, room).Parse()
                : new(Single(item));
            room -= parts[i].Length;
        }
        ValueList values = new(parts);
        if (values.Length <= most)
            return values;
        if (most > 1)
            throw Refuse($"more than the limit of {most} values.");
        throw Refuse($"'{Names.Clip(text)}' is several values, and it takes one: {setting.Allowed}.{CommaHint}");
    }

    /// <summary>Whether another text would be read, so that a message proposes only what works.</summary>
    public bool Accepts(string other)
    {
        try
        {
            // A proposal that is refused must not go on to try proposals of its own.
            ValueParser trial = new(setting with { ReadsNames = false }, other) { _isTrial = true };
            return !_isTrial && trial.Parse().Length > 0;
        }
        catch (ExperimentException)
        {
            return false;
        }
    }

    public ExperimentException Refuse(string reason) => ExperimentException.About(setting.Name, $"{reason}");

    public Value Single(string item)
    {
        if (WordOf(item) is string word)
            return new(double.NaN, Word: word);
        if (setting.Kind == ValueKind.Word)
            throw NotAllowed(item);
        if (setting.Kind != ValueKind.Real)
            return Checked(Exact(item), item);
        double number = double.Parse(Digits(item), Style, CultureInfo.InvariantCulture);
        return (double.IsFinite(number) ? ValueFormula.ValueOf(setting, number) : null) ?? throw NotAllowed(item);
    }

    /// <summary>Ranges step in decimal, so that 0.1:0.1:0.9 gives the very doubles that 0.1 to 0.9 read as.</summary>
    public decimal Exact(string item)
    {
        bool percent = setting.Kind == ValueKind.Fraction && item.EndsWith('%');
        decimal number = Literal(percent ? item[..^1].TrimEnd() : item);
        return percent || (setting.TakesBarePercentage && number >= LeastBarePercentage) ? number / 100 : number;
    }

    /// <summary>A number as it is written, which is never a percentage.</summary>
    public decimal Literal(string item)
    {
        string digits = Digits(item);
        bool fits =
            decimal.TryParse(digits, Style, CultureInfo.InvariantCulture, out decimal number)
            && Math.Abs(number) <= LargestExact;
        bool vanishes = number == 0 && double.Parse(digits, Style, CultureInfo.InvariantCulture) != 0;
        return fits && !vanishes ? number : throw NotAllowed(item);
    }

    public Value Checked(decimal number, string? item = null)
    {
        if (setting.Kind != ValueKind.Whole)
        {
            // Only by way of its digits does a decimal become the nearest double.
            double real = double.Parse(Text(), CultureInfo.InvariantCulture);
            return setting.Admits(real) ? Real(real) : throw NotAllowed(item ?? Text());
        }
        bool isWhole = number == decimal.Truncate(number) && Math.Abs(number) <= long.MaxValue;
        return isWhole && setting.Admits((long)number)
            ? new((long)number, (long)number)
            : throw NotAllowed(item ?? Text());

        string Text() => number.ToString(CultureInfo.InvariantCulture);
    }

    [GeneratedRegex(@"^[+-]?([0-9]+(_[0-9]+)*(\.([0-9]+(_[0-9]+)*)?)?|\.[0-9]+)([eE][+-]?[0-9]{1,4})?\z")]
    private static partial Regex Number();

    [GeneratedRegex("[0-9] +[0-9]")]
    private static partial Regex SpacedNumbers();

    [GeneratedRegex("^0[0-9]")]
    private static partial Regex LeadingZero();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex DigitCommaDigit();

    /// <summary>Adding 0 turns −0 into 0, so that both make one point.</summary>
    private static Value Real(double number) => new(number + 0.0);

    private bool IsMisshapen(string item) =>
        item.AsSpan().ContainsAny("[]()")
            ? !RangeParser.IsCall(item)
            : setting.Arity != Arity.Single && SpacedNumbers().IsMatch(item);

    /// <summary>Null for an item that is no formula. One that reads only constants is worked out now.</summary>
    private Value? AsFormula(string item)
    {
        if (setting.IsCondition)
            return AsCondition(new(setting.Name, item, source));
        bool isNumericAxis = setting is { Arity: Arity.Axis, Kind: ValueKind.Real or ValueKind.Whole };
        if (!isNumericAxis || WordOf(item) is not null || !ValueFormula.MayBe(item))
            return null;

        if (ValueFormula.Read(setting, item, source) is not Formula formula)
            return null;

        if (Translator.Constant(formula.Tree) is not double number)
            return setting.ReadsNames ? new(double.NaN, Formula: formula) : null;

        // Only a user's parameter can be a switch.
        if (formula.Canonical is "true" or "false" or "inf" && double.IsFinite(setting.Max))
            return null;

        return ValueFormula.ValueOf(setting, number)
            ?? throw Refuse(
                $"'{Names.Clip(item)}' is {Numbers.Text(number)}, which is not allowed. It takes {setting.Allowed}."
            );
    }

    private Value AsCondition(Formula formula) =>
        Translator.Constant(formula.Tree) is > 0 and < 1
            ? throw Refuse($"any number but 0 always holds. For that chance, write coin({Names.Clip(formula.Text)}).")
            : new(double.NaN, Formula: formula);

    private string? WordOf(string item) =>
        Names.Find(
            Names.Normalise(item) is "infinity" or "+inf" or "unlimited" ? Setting.Unlimited : item,
            setting.Words
        );

    private ExperimentException NotAllowed(string item)
    {
        string hint = char.IsLetter(item.FirstOrDefault()) ? Names.Suggest(item, setting.Words) : CommaHint;
        return Refuse($"'{Names.Clip(item)}' is not allowed. It takes {setting.Allowed}.{hint}");
    }

    /// <summary>A piece of a list such as the 000 of 1,000 is no number that anyone means.</summary>
    private string Digits(string item) =>
        Number().IsMatch(item) && !(LeadingZero().IsMatch(item) && text.Contains(','))
            ? item.Replace("_", "")
            : throw NotAllowed(item);
}
