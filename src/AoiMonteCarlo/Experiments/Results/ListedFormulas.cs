using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Experiments;

/// <summary>The formulas among a condition's values. They match whatever their spacing and brackets.</summary>
internal sealed class ListedFormulas
{
    private readonly HashSet<Formula> _listed = [];
    private readonly Dictionary<string, bool> _byText = [];

    /// <exception cref="ExperimentException">A formula has a mistake.</exception>
    public ListedFormulas(Condition condition)
    {
        List<string> others = [];
        foreach (string item in ValueList.Items(condition.Values))
        {
            bool mayBe = ValueFormula.MayBe(item) && Names.Find(item, [Setting.Unlimited, Setting.Mains]) is null;
            if (
                mayBe
                && ValueFormula.Read(condition.AsSetting(ValueKind.Real, Arity.Axis), item, source: null)
                    is Formula formula
            )
                _listed.Add(formula);
            else
                others.Add(item);
        }

        Rest = others.Count == 0 ? null : condition with { Values = string.Join(',', others) };
    }

    /// <summary>The condition on the other values, or null if there are none.</summary>
    public Condition? Rest { get; }

    public bool Contains(string? text)
    {
        if (text is null)
            return false;
        if (!_byText.TryGetValue(text, out bool isListed))
            isListed = _byText[text] = Parse(text) is Formula formula && _listed.Contains(formula);
        return isListed;
    }

    /// <summary>Another program may have put any text in the column.</summary>
    private static Formula? Parse(string text)
    {
        try
        {
            return new("", text);
        }
        catch (ExperimentException)
        {
            return null;
        }
    }
}
