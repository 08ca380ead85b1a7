using AoiMonteCarlo.Input;

namespace AoiMonteCarlo.Language;

/// <summary>How a setting that was not given follows from others, for a formula that reads it.</summary>
/// <param name="Reads">The names that it follows from, as formulas spell them.</param>
/// <param name="Value">Takes their values in that order.</param>
internal sealed record Derivation(string[] Reads, Func<double[], double> Value)
{
    /// <summary>
    /// The capacity of a collision channel, which may be infinite, and 2 on any other. No formula can spell it.
    /// </summary>
    public const string UsualSenders = "usual senders";
}

internal enum ValueKind
{
    Real,
    Whole,

    /// <summary>A real that may be written as a percentage.</summary>
    Fraction,
    Word,
}

internal enum Arity
{
    /// <summary>Many values, each of which makes points of its own.</summary>
    Axis,

    /// <summary>Many values that every point uses.</summary>
    List,
    Single,

    /// <summary>On or off.</summary>
    Flag,
}

/// <summary>Which values of an axis are tried before a run, to find those that clash with other settings.</summary>
internal enum Checking
{
    /// <summary>No value can clash.</summary>
    First,

    /// <summary>If both ends fit, so does all between.</summary>
    Extremes,
    Every,
}

/// <summary>The one declaration of a parameter. Its option, scenario key, help and column follow from it.</summary>
internal sealed record Setting(string Name, ValueKind Kind, Arity Arity, string? Default, string Help)
{
    /// <summary>The word for no limit.</summary>
    public const string Unlimited = "inf";

    /// <summary>The word for a sensor that is always charged.</summary>
    public const string Mains = "mains";

    // Far past any radio, and near enough that products of the linear values fit single precision.
    private const double MostDecibels = 100;

    public double Min { get; init; } = double.NegativeInfinity;

    public double Max { get; init; } = double.PositiveInfinity;

    /// <summary>Whether <see cref="Min"/> and <see cref="Max"/> are themselves refused.</summary>
    public bool Exclusive { get; init; }

    /// <summary>The words allowed, beside or instead of numbers.</summary>
    public IReadOnlyList<string> Words { get; init; } = [];

    /// <summary>Whether a large number such as 95 is a percentage even without its sign.</summary>
    public bool TakesBarePercentage { get; init; }

    public Checking Checking { get; init; }

    /// <summary>Whether a value of this axis may be a formula of other values, and not only of constants.</summary>
    public bool ReadsNames { get; init; }

    /// <summary>Whether each value is kept as a formula, even a constant.</summary>
    public bool IsCondition { get; init; }

    /// <summary>What formulas read where the setting has no <see cref="Default"/> and is not given.</summary>
    public Derivation? Derivation { get; init; }

    /// <summary>For figures: the symbol in a legend, and the words on an axis. By default both are the name.</summary>
    public (string Symbol, string Axis)? Label { get; init; }

    public string Column { get; init; } = Name.Replace('-', '_');

    /// <summary>Whether it is a user's own, which may count things, so that 1:12 needs no step.</summary>
    public bool IsUsers { get; private init; }

    /// <summary>None where the setting has no default.</summary>
    public ValueList DefaultValues => Default is null ? ValueList.Empty : Parse(Default);

    /// <summary>What is allowed, in words.</summary>
    public string Allowed
    {
        get
        {
            string words = string.Join(", ", Words);
            if (Kind == ValueKind.Word)
                return "one of " + words;
            string number = Kind == ValueKind.Whole ? "a whole number" : "a number";
            return number + RangeInWords + (Words.Count > 0 ? ", or " + words : "");
        }
    }

    private string RangeInWords
    {
        get
        {
            if (double.IsInfinity(Min))
                return "";
            string least = Numbers.Text(Min);
            string most = Max >= long.MaxValue ? "2^63 - 1" : Numbers.Text(Max);
            return Exclusive ? $" above {least} and below {most}" : $" from {least} to {most}";
        }
    }

    /// <summary>An axis of real numbers.</summary>
    public static Setting Real(string name, string? byDefault, string help, double min, double max) =>
        new(name, ValueKind.Real, Arity.Axis, byDefault, help)
        {
            Min = min,
            Max = max,
            ReadsNames = true,
        };

    /// <summary>An axis of whole numbers.</summary>
    public static Setting Whole(string name, string? byDefault, string help, double min, double max) =>
        new(name, ValueKind.Whole, Arity.Axis, byDefault, help)
        {
            Min = min,
            Max = max,
            ReadsNames = true,
        };

    /// <summary>An axis of any numbers, under a user's own name.</summary>
    public static Setting OfUser(string name) =>
        Real(name, null, "", double.NegativeInfinity, double.PositiveInfinity) with
        {
            IsUsers = true,
        };

    public static Setting Probability(string name, string? byDefault, string help) => Real(name, byDefault, help, 0, 1);

    public static Setting Decibels(string name, string? byDefault, string help) =>
        Real(name, byDefault, help, -MostDecibels, MostDecibels);

    /// <summary>An axis of words.</summary>
    public static Setting Choice(string name, string? byDefault, string help, params string[] words) =>
        new(name, ValueKind.Word, Arity.Axis, byDefault, help) { Words = words };

    /// <summary>One number between 0 and 1, which may be written as a percentage.</summary>
    public static Setting Fraction(string name, string? byDefault, string help) =>
        new(name, ValueKind.Fraction, Arity.Single, byDefault, help)
        {
            Min = 0,
            Max = 1,
            Exclusive = true,
        };

    public Setting AsSingle() => this with { Arity = Arity.Single };

    public Setting AsList() => this with { Arity = Arity.List };

    public Setting AsFlag() => this with { Arity = Arity.Flag };

    public Setting WithWords(params string[] words) => this with { Words = words };

    public Setting Labelled(string symbol, string axis) => this with { Label = (symbol, axis) };

    public Setting DerivedFrom(string[] reads, Func<double[], double> value) =>
        this with
        {
            Derivation = new(reads, value),
        };

    /// <summary>A word's place among the <see cref="Words"/>, which stands for it among a point's numbers.</summary>
    public int? PlaceOf(string? word) =>
        Words.Index().FirstOrDefault(known => known.Item == word) is { Item: not null } found ? found.Index : null;

    public bool Admits(double number)
    {
        bool isAtAnEnd = number == Min || number == Max;
        bool isBetween = number > Min && number < Max;
        return double.IsFinite(number) && (isBetween || (isAtAnEnd && !Exclusive));
    }

    public Setting CheckedAt(Checking values) => this with { Checking = values };

    /// <exception cref="ExperimentException">The text is not a value, list or range that this takes.</exception>
    public ValueList Parse(string text, Source? source = null) => new ValueParser(this, text, source).Parse();
}
