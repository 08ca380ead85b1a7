using System.Text.RegularExpressions;
using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>
/// Reads one range of a list: start:step:stop, start:stop, log:start:count:stop, linspace or logspace.
/// </summary>
internal sealed partial class RangeParser(ValueParser values, string item, int room)
{
    // A step typed to many digits, such as 0.3333333333333334, still reaches the stop.
    private const decimal StepRounding = 1e-10m;

    // Twelve digits hide the last bits of Exp and Log, which differ between platforms.
    private const int LogDigits = 12;

    // Relatively closer than this, two neighbours may round to one value.
    private const double SurelyApart = 1e-10;

    // A double holds no power of ten much beyond this.
    private const int LargestExponent = 300;

    private Setting Setting => values.Setting;

    private bool IsWhole => Setting.Kind == ValueKind.Whole;

    private string Quoted => $"'{Names.Clip(item)}'";

    public static bool IsCall(string item) => Call().IsMatch(item);

    public Progression Parse()
    {
        if (Call().Match(item) is { Success: true } call)
        {
            string[] arguments = call.Groups[2].Value.Split(',', StringSplitOptions.TrimEntries);
            return Spaced(call.Groups[1].Value.ToLowerInvariant(), arguments);
        }

        string[] parts = item.Split(':', StringSplitOptions.TrimEntries);
        if (parts.FirstOrDefault(part => Names.Find(part, Setting.Words) is not null) is string word)
            throw values.Refuse($"{Quoted} is not a range, which has only numbers. Add {word} to it after a comma.");
        if (parts.FirstOrDefault(part => part.AsSpan().ContainsAny("*/^")) is string formula)
            throw values.Refuse($"'{Names.Clip(formula)}' is not allowed in {Quoted}. A range has only plain numbers.");

        bool log = Names.Normalise(parts[0]) == "log";
        return parts switch
        {
            [_, string start, string count, string stop] when log => Logarithmic(start, count, stop),
            [string start, string step, string stop] when !log => Stepped(start, step, stop),
            [string start, string stop] when !log && (IsWhole || (Setting.IsUsers && AreWhole(start, stop))) => Stepped(
                start,
                "1",
                stop
            ),
            [string start, string stop] when !log => throw NoStep(start, stop),
            _ => throw values.Refuse($"{Quoted} is not a range. Write start:step:stop or log:start:count:stop."),
        };
    }

    [GeneratedRegex(
        @"^(?:np\.|numpy\.)?(linspace|logspace)\s*\(([^()]*)\)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Call();

    /// <summary>The end of a sentence that proposes another range, or null if that would be refused too.</summary>
    private string? Offer(string other) => values.Accepts(other) ? $": did you mean {other}?" : null;

    private bool AreWhole(params string[] ends) => ends.All(end => decimal.IsInteger(values.Literal(end)));

    private ExperimentException NoStep(string start, string stop)
    {
        string ending = Offer($"{start}:1:{stop}") ?? Offer($"{start}:0.1:{stop}") ?? ".";
        return values.Refuse($"{Quoted} has no step. Write start:step:stop{ending}");
    }

    private Progression Logarithmic(string start, string count, string stop) =>
        LogRange(values.Single(start), count, values.Single(stop));

    private Progression Stepped(string startText, string stepText, string stopText)
    {
        decimal start = values.Exact(startText);
        decimal step = values.Exact(stepText);
        decimal stop = values.Exact(stopText);
        decimal span = stop - start;
        if (step == 0)
            throw values.Refuse($"the step of {Quoted} is 0. Write start:step:stop with a step other than 0.");

        // With no span, a step above the start is most likely a stop in Python's order.
        bool overshoots = span != 0 ? Math.Abs(step) > Math.Abs(span) : step > start && start != 0;
        if (overshoots)
        {
            throw values.Refuse(
                $"the step of {Quoted} exceeds its span. The order is start:step:stop, as in MATLAB"
                    + (Offer($"{startText}:{stopText}:{stepText}") ?? ".")
            );
        }
        if (span != 0 && Math.Sign(step) != Math.Sign(span))
        {
            string back = step < 0 ? stepText[1..] : "-" + stepText;
            string ending = Offer($"{startText}:{back}:{stopText}") ?? ".";
            throw values.Refuse($"the step of {Quoted} leads away from its stop. Write start:step:stop{ending}");
        }
        if ((double)span / (double)step >= room)
            throw TooMany();
        double last = (double)(start + decimal.Floor(span / step) * step);
        if (span != 0 && (last > Setting.Max || last < Setting.Min))
            throw values.Refuse(
                $"{Quoted} reaches {Numbers.Text(last)}, and it takes {Setting.Allowed}. "
                    + "The order is start:step:stop, as in MATLAB."
            );
        int length = (int)(span / step + StepRounding) + 1;
        return Even(length, step, i => IsAtStop(i) ? stop : start + i * step);

        bool IsAtStop(int i) => Math.Abs(span - i * step) <= Math.Abs(step) * StepRounding;
    }

    private Progression Spaced(string function, string[] arguments)
    {
        if (arguments is not [string from, string to, string count])
            throw values.Refuse($"{Quoted} is not a range. Write {function}(start, stop, count), with all three.");
        if (function == "logspace")
            return LogRange(Power(from), count, Power(to));
        decimal start = values.Exact(from);
        decimal stop = values.Exact(to);
        int gaps = Count(count, $"{Quoted} needs a whole count of 2 or more.") - 1;
        return Even(gaps + 1, (stop - start) / gaps, i => start + (stop - start) * i / gaps);
    }

    /// <summary>If its ends and its second value are allowed, so is every value of an even range.</summary>
    private Progression Even(int length, decimal step, Func<int, decimal> at)
    {
        Value[] probes = [.. new[] { length - 1, Math.Min(1, length - 1), 0 }.Select(i => values.Checked(at(i)))];
        bool mayRepeat = IsWhole
            ? step == 0
            : Math.Abs((double)step) <= SurelyApart * probes.Max(probe => Math.Abs(probe.Number));
        return new(length, i => values.Checked(at(i)), mayRepeat);
    }

    private Value Power(string exponent)
    {
        double power = (double)values.Exact(exponent);
        double number =
            Math.Abs(power) <= LargestExponent ? Numbers.RoundTo(Math.Pow(10, power), LogDigits) : double.NaN;
        number = IsWhole ? Math.Round(number, MidpointRounding.AwayFromZero) : number;
        return number >= Setting.Min && number <= Setting.Max
            ? values.Single(Numbers.Text(number))
            : throw values.Refuse(
                $"{Quoted} reaches 10^{exponent}, and it takes {Setting.Allowed}. The ends of logspace are exponents."
            );
    }

    private Progression LogRange(Value first, string count, Value last)
    {
        string form =
            $"{Quoted} is not a log range. Write log:start:count:stop, "
            + "with both ends above 0 (values, not exponents) and a whole count of 2 or more.";
        (double start, double stop) = (first.Number, last.Number);
        int length = start > 0 && stop > 0 ? Count(count, form) : throw values.Refuse(form);
        bool mayRepeat = IsWhole || Math.Abs(Math.Log(stop / start)) / length <= SurelyApart;
        return new(length, At, mayRepeat);

        Value At(int i)
        {
            if (i == 0 || i == length - 1)
                return i == 0 ? first : last;
            double logarithm = double.Lerp(Math.Log(start), Math.Log(stop), i / (length - 1.0));
            double number = Numbers.RoundTo(Math.Exp(logarithm), LogDigits);
            number = Math.Clamp(number, Math.Min(start, stop), Math.Max(start, stop));
            return IsWhole ? values.Checked((decimal)Math.Round(number, MidpointRounding.AwayFromZero)) : new(number);
        }
    }

    private int Count(string text, string refusal)
    {
        decimal count = values.Literal(text);
        if (count < 2 || count != decimal.Truncate(count))
            throw values.Refuse(refusal);
        return count <= room ? (int)count : throw TooMany();
    }

    private ExperimentException TooMany()
    {
        string limit = Setting.Arity switch
        {
            Arity.Axis => $"{Limits.Points} points",
            Arity.List => $"{Limits.Levels} values",
            _ => "one value",
        };
        return values.Refuse($"{Quoted} has too many values. The limit is {limit}.");
    }
}
