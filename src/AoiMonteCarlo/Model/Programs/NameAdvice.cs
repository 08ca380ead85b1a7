using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>Says why a formula cannot read a name, and what it can do instead.</summary>
internal sealed class NameAdvice(Binder binder, string formula, NameSyntax name)
{
    private const string Counter = " To count slots, put t = { start = 0, next = \"t + 1\" } in [state].";

    private const string NoPairs =
        " Inside sum_over, i and every bare name are those of the node summed over. No sum can read the outer node.";

    // Letters from here on may look like Latin ones, and are not.
    private const char FirstCyrillic = '\u0400';

    private Outline Outline => binder.Outline;

    private string Last => name.Parts[^1];

    private string Typed => name.Typed;

    public static FormulaException TooLate(NameSyntax name, Time known, FormulaContext context, string owner)
    {
        string when = known switch
        {
            Time.SlotStart => "in the run, slot by slot",
            Time.Decided => "after the decision",
            _ => "at the end of the slot",
        };
        string remedy =
            context.Latest == Time.SlotStart
                ? $", as in {owner}was = {{ start = 0, next = \"{name.Canonical}\" }}"
                : "";
        return new(name.Span, $"{name.Canonical} is known only {when}, {Need(context)}{remedy}.");
    }

    public static FormulaException NextTooLate(Range span, FormulaContext context) =>
        new(span, $"a next value is known only at the end of the slot, {Need(context)}.");

    public static FormulaException MisplacedSuccess(Range span) =>
        new(span, "only a node's own score can read its success. Its chance when alone is p.");

    public static FormulaException SeveralNodes(Range span, string nodes) =>
        new(
            span,
            $"{nodes} is several nodes. Name one of them, or use sum_over({nodes}, x), max_over or min_over. "
                + "In a node's own formula, a bare name is its own."
        );

    /// <summary>
    /// Null unless the name is a capital that papers use for one thing, and its small letter is another.
    /// </summary>
    public FormulaException? Capital(int table)
    {
        Range letter = (name.Span.End.Value - 1)..name.Span.End;
        (string Meant, string Other)? senses = Typed switch
        {
            _ when Last != Spelling.Plain(Typed) => null,
            "Q" when !Outline.IsOwnParameter("q") => ("queue", "q for the send probability"),
            "Δ" => ("age", "delta for the energy rate"),
            _ => null,
        };
        return senses is var (meant, other)
            ? Meaning(
                letter,
                $"{Typed} could mean two things. Write {meant} for the {meant}, or {other}.",
                meant,
                table
            )
            : null;
    }

    /// <summary>For a name that the nodes of a table lack, or the scenario.</summary>
    public FormulaException Unknown(int table)
    {
        if (ForeignSyntax.OfName(formula, name.Span, name.Canonical) is FormulaException foreign)
            return foreign;

        string? meant = Typed switch
        {
            "A" => "age",
            "B" => "battery",
            _ => null,
        };
        if (meant is not null)
            return Meaning(
                (name.Span.End.Value - 1)..name.Span.End,
                $"there is no name '{Typed}'. Did you mean {meant}?",
                meant,
                table
            );

        // Any one letter is near any other.
        string suggestion =
            Last == "t" ? Counter
            : Last == "j" ? NoPairs
            : Last.Length > 1 ? Names.Suggest(Typed, NamesAt(table))
            : "";
        suggestion += Typed.FirstOrDefault(letter => letter >= FirstCyrillic) is not '\0' and char odd
            ? $" It has the letter {Names.CodeOf(odd)}."
            : "";
        return new(name.Span, Why(table) ?? $"there is no name '{Names.Clip(formula[name.Span])}'.{suggestion}");
    }

    private static string Need(FormulaContext context) =>
        context.Latest == Time.BeforeRun
            ? "and this value is needed before the run"
            : $"and {(context.IsRule ? "a policy decides" : "this key is worked out")} before that. "
                + "To read it in the next slot, keep it in [state]";

    /// <summary>With the line that reads what was meant, where it is clear whose that is.</summary>
    private FormulaException Meaning(Range letter, string reason, string meant, int table)
    {
        if (name.Parts.Length > 1 || Own(table).Contains(meant))
            return FormulaException.Replace(formula, letter, reason, meant);

        return Outline.Tables.Where((_, other) => Own(other).Contains(meant)).ToArray() is [{ IsNumbered: false } only]
            ? FormulaException.Replace(formula, letter, reason, $"{only.Name}.{meant}")
            : new(letter, reason);
    }

    private string? Why(int table)
    {
        if (name.Parts.Contains(NodeValues.Next) && (name.Parts.Length == 1 || NamesAt(table).Contains(Last)))
            return "next stands only before age, queue, battery, wait or a variable, as in next.age.";

        if (Outline.WhyUnknown(table, Last) is string why)
            return why;

        int owner = Enumerable.Range(0, Outline.Tables.Count).FirstOrDefault(other => Own(other).Contains(Last), -1);
        if (table != Op.Scenario && name.Parts.Length > 1 && Own(Op.Scenario).Contains(Last))
            return $"{Last} is the scenario's, so write it with no node before it.";

        if (table != Op.Scenario && (owner >= 0 || NodeValues.IsTaken(Last)))
        {
            string kind = Outline.Tables[table].Kind == NodeKind.Data ? "data node" : "sensor";
            return $"the {kind} '{Outline.Tables[table].Name}' has no {Last}.{(owner >= 0 ? HowToRead(owner) : "")}";
        }

        if (owner >= 0)
            return $"{Last} belongs to a node, and this formula is the scenario's.{HowToRead(owner)}";

        return Functions.Find(Last) is Function function ? $"{Last} is a function, written {function.Usage}."
            : binder.Nodes.All.Contains(Last) ? $"{Last} is a node. Say what of it, as in {Last}.send."
            : Outline.Definitions.Any(IsMetricMeant)
                ? $"{Last} is a metric, which only minimize can read, and only if it has no when. "
                    + "Put what they share in [terms]."
            : null;
    }

    /// <summary>A single letter in the other case is another symbol.</summary>
    private bool IsMetricMeant(Definition entry) =>
        entry.Section == Section.Metrics && entry.Name == Last && (Last.Length > 1 || entry.Typed == Typed);

    private string HowToRead(int owner)
    {
        TableOutline table = Outline.Tables[owner];
        string read = table.IsNumbered
            ? $"{table.Name}1.{Last} or sum_over({table.Name}, {Last})"
            : $"{table.Name}.{Last}";
        return $" Write {read}, or put {table.Name}. before the key.";
    }

    private IEnumerable<string> Own(int table) => binder.NamesOf(table);

    private IEnumerable<string> NamesAt(int table) => Own(table).Union(Own(Op.Scenario));
}
