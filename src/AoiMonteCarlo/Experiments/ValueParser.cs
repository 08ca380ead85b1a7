using System.Globalization;
using System.Text.RegularExpressions;
using AoiMonteCarlo.Model;

namespace AoiMonteCarlo.Experiments;

/// <summary>Reads a value, a list, start:step:stop or log:start:count:stop. Every failure is an <see cref="ExperimentException"/>.</summary>
internal readonly partial struct ValueParser(Setting setting, string text)
{
    private const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>The distinct values, in the order given.</summary>
    public Value[] Parse()
    {
        int most = setting.Arity switch { Arity.Axis => Limits.Points, Arity.List => Limits.Levels, _ => 1 };
        if (text.AsSpan().ContainsAny("[]()") || (setting.Arity != Arity.Single && SpacedNumbers().IsMatch(text)))
            throw Refuse($"'{Names.Clip(text)}' is not allowed. Write a list as 0.1,0.2 and a range as start:step:stop, with no brackets or spaces.");
        List<Value> values = [];
        foreach (string item in text.Replace('−', '-').Split(',', StringSplitOptions.TrimEntries))
        {
            if (item.Length == 0)
                throw Refuse($"a value is missing in '{Names.Clip(text)}'. It takes {setting.Allowed}.");
            values.AddRange(setting.Kind != ValueKind.Word && item.Contains(':') ? Range(item, Math.Max(most, Limits.Levels) - values.Count) : [Single(item)]);
        }

        Value[] distinct = [.. values.Distinct()];
        if (distinct.Length > most)
            throw Refuse(most == 1 ? $"'{Names.Clip(text)}' is several values, and it takes one: {setting.Allowed}.{CommaHint}" : $"more than the limit of {most} values.");
        return distinct;
    }

    private string CommaHint => !DigitCommaDigit().IsMatch(text) ? (setting.Kind == ValueKind.Fraction ? " A percentage needs its sign, as in 1%." : "") : setting.Kind == ValueKind.Whole || text.Contains(",000", StringComparison.Ordinal)
        ? " A comma separates values: write a large number as 1000000, 1_000_000 or 1e6."
        : " A comma separates values: the decimal point is a dot, as in 0.5.";

    private ExperimentException Refuse(string reason) => new($"{setting.Name}: {reason}", setting.Name);

    private ExperimentException NotAllowed(string item) =>
        Refuse($"'{Names.Clip(item)}' is not allowed. It takes {setting.Allowed}.{(char.IsLetter(item.FirstOrDefault()) ? Names.Suggest(item, setting.Words) : CommaHint)}");

    private Value Single(string item)
    {
        string spelling = Names.Normalise(item) is "infinity" or "+inf" or "unlimited" ? Settings.Unlimited : item;
        if (Names.Find(spelling, setting.Words) is string word)
            return new(double.NaN, Word: word);
        if (setting.Kind == ValueKind.Word)
            throw NotAllowed(item);
        if (setting.Kind != ValueKind.Real)
            return Checked(Exact(item), item);
        return Checked(double.Parse(Digits(item), Style, CultureInfo.InvariantCulture), item);
    }

    /// <summary>A piece of a list such as the 000 of 1,000 is no number that anyone means.</summary>
    private string Digits(string item) => Number().IsMatch(item) && !(LeadingZero().IsMatch(item) && text.Contains(',')) ? item.Replace("_", "") : throw NotAllowed(item);

    /// <summary>Ranges step in decimal, so that 0.1:0.1:0.9 gives the very doubles that 0.1 to 0.9 read as.</summary>
    private decimal Exact(string item)
    {
        bool percent = setting.Kind == ValueKind.Fraction && item.EndsWith('%');
        string digits = Digits(percent ? item[..^1].TrimEnd() : item);
        if (!decimal.TryParse(digits, Style, CultureInfo.InvariantCulture, out decimal number) || Math.Abs(number) > 1e19m
            || (number == 0 && double.Parse(digits, Style, CultureInfo.InvariantCulture) != 0))
            throw NotAllowed(item);
        return percent || (setting == Settings.Confidence && number >= 50) ? number / 100 : number;
    }

    private Value Checked(decimal number, string? item = null)
    {
        string digits = number.ToString(CultureInfo.InvariantCulture);
        if (setting.Kind == ValueKind.Whole && (number != decimal.Truncate(number) || Math.Abs(number) > long.MaxValue))
            throw NotAllowed(item ?? digits);
        return Checked(double.Parse(digits, CultureInfo.InvariantCulture), item ?? digits) with { Whole = setting.Kind == ValueKind.Whole ? (long)number : 0 };
    }

    private Value Checked(double number, string item)
    {
        bool inside = setting.Exclusive ? number > setting.Min && number < setting.Max : number >= setting.Min && number <= setting.Max;
        return inside && double.IsFinite(number) ? new(number == 0 ? 0 : number) : throw NotAllowed(item);
    }

    private Value[] Range(string item, int room)
    {
        string[] parts = item.Split(':', StringSplitOptions.TrimEntries);
        if (parts.Length == 4 && Names.Normalise(parts[0]) == "log")
            return LogRange(parts, room);
        if (parts.Length != 3 || Names.Normalise(parts[0]) == "log")
            throw Refuse($"'{Names.Clip(item)}' is not a range. Write start:step:stop or log:start:count:stop.");

        decimal start = Exact(parts[0]), step = Exact(parts[1]), stop = Exact(parts[2]), span = stop - start;
        if (step == 0)
            throw Refuse($"the step of '{Names.Clip(item)}' is 0. Write start:step:stop with a step other than 0.");
        if (span != 0 ? Math.Abs(step) > Math.Abs(span) : step > start && start != 0)
            throw Refuse($"the step of '{Names.Clip(item)}' exceeds its span. The order is start:step:stop, as in MATLAB{(step == stop ? "." : $": did you mean {parts[0]}:{parts[2]}:{parts[1]}?")}");
        if (span != 0 && Math.Sign(step) != Math.Sign(span))
            throw Refuse($"the step of '{Names.Clip(item)}' leads away from its stop. Write start:step:stop.");
        if ((double)span / (double)step >= room)
            throw TooMany(item);

        if (Math.Abs(span) > 0 && (double)(start + decimal.Floor(span / step) * step) is var last && (last > setting.Max || last < setting.Min))
            throw Refuse($"'{Names.Clip(item)}' reaches {Numbers.Text(last)}, and it takes {setting.Allowed}. The order is start:step:stop, as in MATLAB.");

        // A step typed to many digits, such as 0.3333333333333334, still reaches the stop.
        Value[] values = new Value[(int)(span / step + 1e-10m) + 1];
        for (int i = values.Length - 1; i >= 0; i--)
            values[i] = Checked(Math.Abs(span - i * step) <= Math.Abs(step) * 1e-10m ? stop : start + i * step);
        return values;
    }

    private Value[] LogRange(string[] parts, int room)
    {
        double start = Single(parts[1]).Number, stop = Single(parts[3]).Number;
        decimal count = Exact(parts[2]);
        if (!(start > 0 && stop > 0) || count < 2 || count != decimal.Truncate(count))
            throw Refuse($"'{Names.Clip(string.Join(':', parts))}' is not a log range. Write log:start:count:stop, with both ends above 0 (values, not exponents) and a whole count of 2 or more.");
        if (count > room)
            throw TooMany(string.Join(':', parts));

        Value[] values = new Value[(int)count];
        (values[0], values[^1]) = (Single(parts[1]), Single(parts[3]));
        for (int i = 1; i < values.Length - 1; i++)
        {
            // Twelve digits hide the last bits of Exp and Log, which differ between platforms.
            double number = Numbers.RoundTo(Math.Exp(double.Lerp(Math.Log(start), Math.Log(stop), i / (values.Length - 1.0))), 12);
            number = Math.Clamp(number, Math.Min(start, stop), Math.Max(start, stop));
            values[i] = setting.Kind == ValueKind.Whole ? Checked((decimal)Math.Round(number, MidpointRounding.AwayFromZero)) : new(number);
        }

        return values;
    }

    private ExperimentException TooMany(string item) =>
        Refuse($"'{Names.Clip(item)}' has too many values. The limit is {(setting.Arity == Arity.Axis ? $"{Limits.Points} points" : setting.Arity == Arity.List ? $"{Limits.Levels} values" : "one value")}.");

    [GeneratedRegex(@"^[+-]?([0-9]+(_[0-9]+)*(\.([0-9]+(_[0-9]+)*)?)?|\.[0-9]+)([eE][+-]?[0-9]{1,4})?\z")]
    private static partial Regex Number();

    [GeneratedRegex("[0-9] +[0-9]")]
    private static partial Regex SpacedNumbers();

    [GeneratedRegex("^0[0-9]")]
    private static partial Regex LeadingZero();

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex DigitCommaDigit();
}
