using System.Reflection;
using CommandLine;
using CommandLine.Text;

namespace AoiMonteCarlo.Cli.Parsing;

/// <summary>The options that are a verb's properties, declared there or by one of its interfaces.</summary>
internal static class OwnOptions
{
    /// <summary>In the order of the verb's properties.</summary>
    public static IEnumerable<(string Name, bool IsFlag)> Of(Type verb)
    {
        foreach (PropertyInfo property in verb.GetProperties())
        {
            if (Declaration(verb, property) is OptionAttribute option)
                yield return (NameOf(option.LongName, option.ShortName), property.PropertyType == typeof(bool));
        }
    }

    /// <summary>The same order for the help, where CommandLineParser would put an interface's options last.</summary>
    public static Comparison<ComparableOption> Order(Type verb)
    {
        List<string> names = [.. Of(verb).Select(option => option.Name)];
        return (first, second) => Place(first).CompareTo(Place(second));

        int Place(ComparableOption option) => names.IndexOf(NameOf(option.LongName, option.ShortName));
    }

    private static OptionAttribute? Declaration(Type verb, PropertyInfo property) =>
        verb.GetInterfaces()
            .Select(shared => shared.GetProperty(property.Name))
            .Prepend(property)
            .Select(declared => declared?.GetCustomAttribute<OptionAttribute>())
            .FirstOrDefault(option => option is not null);

    /// <summary>CommandLineParser allows no long name of one letter, so --x and --y are declared as short.</summary>
    private static string NameOf(string longName, string shortName) => longName.Length > 0 ? longName : shortName;
}
