using System.Buffers;
using AoiMonteCarlo.Measures;
using AoiMonteCarlo.Simulation;
using static AoiMonteCarlo.Storage.Journals.FieldCodec;

namespace AoiMonteCarlo.Storage.Journals;

/// <summary>
/// A row's reason and diagnosis as bytes. A code among the row's first bytes says what follows its reals.
/// </summary>
internal static class ReasonCodec
{
    private const byte None = 0;

    // A row that came from a result file has only the word.
    private const byte WordOnly = 254;
    private const byte WordAndDiagnosis = 255;

    // Up to format 5 the code was a reason's place in this list, from 1.
    private static readonly string[] Numbered = (
        "one_replica warmup_limit initial_transient one_slot two_modes growing_queue "
        + "growing_age unseen_event zero_denominator precision_missed unsolved_chain csharp_policy "
        + "not_yet_charged starved_sensor rare_event slow_state slow_battery slow_queue "
        + "formula_error growing_metric metric_modes heavy_tail reads_growing_level reads_growing_queue "
        + "drifting_variable slow_variable rare_coin stuck_variable lost_arrival_times heavy_tailed_age "
        + "starved_nodes critical_load heavy_tailed_queue unsolved_chain infinite_mean no_optimum"
    ).Split(' ');

    // Each code from the first on was followed by a text. The second stood for a sentence of its own.
    private const byte FirstWithText = 19;
    private const byte TooLarge = 11;

    private const string TooLargeCause =
        "the Markov chain is too large to solve. Use run, or smaller capacities, a smaller v or a simpler alpha-max";

    public static byte CodeOf(ResultRow row) =>
        row.Diagnosis is not null ? WordAndDiagnosis
        : row.Reason is not null ? WordOnly
        : None;

    public static void Write(ResultRow row, ArrayBufferWriter<byte> to)
    {
        if (row.Reason is not null)
            WriteText(to, row.Reason);
        if (row.Diagnosis is null)
            return;

        WriteLongText(to, row.Diagnosis.Subject);
        WriteLongText(to, row.Diagnosis.Detail);
    }

    public static (string? Word, Diagnosis? Diagnosis) Read(
        ref ReadOnlySpan<byte> bytes,
        FieldCodec fields,
        byte code,
        double value,
        double limit
    )
    {
        if (code is None or WordOnly)
            return (code == None ? null : fields.ReadText(ref bytes), null);

        (string word, string? subject, string? detail) =
            code == WordAndDiagnosis
                ? (fields.ReadText(ref bytes)!, ReadLongText(ref bytes), ReadLongText(ref bytes))
                : ReadNumbered(ref bytes, code);

        // A newer release may have reasons that this one cannot explain.
        return (
            word,
            Assessment.ByWord.GetValueOrDefault(word) is Reason reason
                ? new(reason, value, limit, subject) { Detail = detail }
                : null
        );
    }

    private static (string Word, string? Subject, string? Detail) ReadNumbered(ref ReadOnlySpan<byte> bytes, byte code)
    {
        string? text = code >= FirstWithText ? ReadLongText(ref bytes) : null;

        // Those formats kept no subject. A formula's fault began with its key, as in: send = "1/x".
        return (
            Numbered[code - 1],
            code == TooLarge ? TooLargeCause
            : text is "" ? null
            : text?.Split(" = ")[0],
            Numbered[code - 1] == "formula_error" ? text : null
        );
    }
}
