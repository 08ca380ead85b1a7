using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>
/// Finds the arrays that a formula names, and says how one is read where the formula does it otherwise.
/// </summary>
internal sealed class ArrayReader(Outline outline, string formula)
{
    public NumberArray? Find(Syntax name) =>
        name is NameSyntax { Parts: [_], Typed: string typed }
            ? outline.Arrays.FirstOrDefault(array => array.Name == Spelling.Meant(typed, outline.DeclaredNames))
            : null;

    /// <param name="isValue">Whether the name before the brackets is that of a value.</param>
    public NumberArray Indexed(IndexSyntax index, Func<bool> isValue)
    {
        if (Find(index.Array) is NumberArray array)
            return array.Dimensions == index.Indices.Length ? array : throw OtherDimensions(array, index.Span);

        string typed = formula[index.Array.Span];
        if (!isValue())
        {
            string suggestion = Names.Suggest(typed, outline.Arrays.Select(each => each.Typed));
            string remedy = suggestion != "" ? suggestion : " Give it under [arrays].";
            throw new FormulaException(index.Array.Span, $"there is no array '{Names.Clip(typed)}'.{remedy}");
        }

        if (outline.IsParameter(Spelling.Meant(typed, outline.DeclaredNames)))
            throw new FormulaException(
                index.Span,
                $"{typed} is a parameter, whose values are swept one at a time. To index them, move it to [arrays]."
            );

        // As in age[t] and weight[i].
        const string reason = "is no array, but its value in this slot, at the formula's own node.";
        throw index.Indices is [NameSyntax { Parts: [{ Length: 1 }] }]
            ? FormulaException.Replace(formula, index.Span, $"{typed} {reason}", typed)
            : new(index.Span, $"{typed} {reason} An array is given under [arrays], and a product has round brackets.");
    }

    /// <summary>
    /// A draw's arguments. For <c>choice</c>, an array or a row or a column of one stands for its entries.
    /// </summary>
    public IEnumerable<Syntax> Weights(CallSyntax draw)
    {
        IndexSyntax? line = (draw.Name, draw.Arguments) switch
        {
            (Functions.Choice, [NameSyntax name]) => new(name.Span, name, [new ColonSyntax(name.Span)]),
            (Functions.Choice, [IndexSyntax only]) => only,
            _ => null,
        };
        if (
            line is null
            || Find(line.Array) is not NumberArray array
            || line.Indices.OfType<ColonSyntax>().ToArray() is not [ColonSyntax colon]
        )
            return draw.Arguments;

        return from number in Enumerable.Range(1, array.Extent(Array.IndexOf(line.Indices, colon)))
            select line with
            {
                Indices = Array.ConvertAll(line.Indices, index =>
                    index == colon ? new NumberSyntax(colon.Span, number) : index
                ),
            };
    }

    public NumberArray Measured(CallSyntax length) =>
        Find(length.Arguments[0])
        ?? throw new FormulaException(length.Arguments[0].Span, "length takes the name of an array.");

    /// <summary>For a name with no brackets. Null unless it is an array's.</summary>
    public FormulaException? OfName(NameSyntax name, int table)
    {
        if (Find(name) is not NumberArray array)
            return null;

        string typed = formula[name.Span];
        string reason = $"{typed} is an array, so it needs an index, as in {Example(array, typed)}.";
        return array.Dimensions == 1 && table != Op.Scenario
            ? FormulaException.Replace(formula, name.Span, reason, $"{typed}[{KnownName.Place}]")
            : new(name.Span, $"{reason} A sum over nodes is written sum_over(NODES, {Example(array, typed)}).");
    }

    /// <summary>For a name with round brackets. Null unless it is an array's.</summary>
    public FormulaException? OfCall(CallSyntax call)
    {
        int open = formula.IndexOf('(', call.Span.Start.Value);
        string mended = $"{formula[call.Span.Start..open].Trim()}[{formula[(open + 1)..(call.Span.End.Value - 1)]}]";
        return Find(call.Function) is null
            ? null
            : FormulaException.Replace(formula, call.Span, "an array is read with square brackets.", mended);
    }

    private static string Example(NumberArray array, string name) => name + (array.Dimensions == 1 ? "[i]" : "[i, 1]");

    private static FormulaException OtherDimensions(NumberArray array, Range span) =>
        new(
            span,
            array.Dimensions == 1
                ? $"{array.Typed} is one row or one column of {Numbers.Text(array.Rows)} numbers, "
                    + "so it takes one index."
                : $"{array.Typed} has {Numbers.Text(array.Rows)} rows and {Numbers.Text(array.Columns)} columns, "
                    + $"so it takes two indices, as in {Example(array, array.Typed)}, "
                    + $"or {array.Typed}[i, :] for choice."
        );
}
