using AoiMonteCarlo.Cli;
using AoiMonteCarlo.Cli.Parsing;

namespace AoiMonteCarlo.Tests.Commands;

public class HelpTests : Workspace
{
    [Fact]
    public void Every_verb_has_help_with_examples_that_parse() => Assert.All(Tool.Verbs, RequireHelp);

    private void RequireHelp(Type verb)
    {
        string name = CommandLineReader.NameOf(verb);
        string overview = Aoimc("--help").Succeeded().Output;
        string help = Aoimc(name + " -h").Succeeded().Output;
        Assert.Contains(name, overview, StringComparison.Ordinal);
        Assert.Matches($"(?s)Usage: aoimc {name} .*Examples:\n  aoimc {name} .*--quiet", help);
        Assert.All(CommandLineReader.Blank(verb).Examples, example =>
        {
            string beforeRedirection = example.Split(" > ")[0];
            string[] arguments = [name, .. beforeRedirection.Split(' ')];
            Assert.IsType(verb, CommandLineReader.Read(arguments, Tool.Verbs, TextWriter.Null));
        });
    }
}
