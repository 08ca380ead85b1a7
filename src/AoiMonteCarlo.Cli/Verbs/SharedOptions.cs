using CommandLine;

namespace AoiMonteCarlo.Cli.Verbs;

// The options that several verbs have. A verb lists each in its help where the implementing property stands.

internal interface IFormatOption
{
    [Option("format", MetaValue = "KIND", HelpText = "table (the default), csv or json.")]
    string? Format { get; set; }
}

/// <summary>The options of a verb that prints points through a <see cref="Output.ResultReport"/>.</summary>
internal interface IReportOptions : IFormatOption
{
    [Option("metric", MetaValue = "NAMES", HelpText = "Print only these metrics. A result file always has all.")]
    string? Metric { get; set; }

    [Option("strict", HelpText = "Exit with 3 if any row draws a warning.")]
    bool Strict { get; set; }
}

internal interface IWhereOption
{
    [Option(
        "where",
        MetaValue = "TEST",
        HelpText = "Keep the rows that meet this, such as policy=pra, lambda=0.3,0.7 or 'v>=20'. It may be repeated."
    )]
    string? Where { get; set; }
}

internal interface IFontOption
{
    [Option("font", MetaValue = "NAME", HelpText = "An installed font, or a font file.")]
    string? Font { get; set; }
}

internal interface IOverwriteOption
{
    [Option("overwrite", HelpText = "Replace a file that holds something else.")]
    bool Overwrite { get; set; }
}
