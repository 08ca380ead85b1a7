using AoiMonteCarlo.Language;

namespace AoiMonteCarlo.Model;

/// <summary>A key of a table's nodes that is worked out anew at the start of each slot.</summary>
/// <param name="Entry">Its name and formula.</param>
/// <param name="Table">The table.</param>
/// <param name="Value">It is 0 where the formula goes wrong.</param>
/// <param name="Happens">Whether a probability's event happens in the slot, or else whether the node can send.</param>
/// <param name="Fault">Where the formula goes wrong.</param>
internal sealed record FollowingKey(Definition Entry, int Table, Op Value, Op Happens, Fault Fault)
{
    public const string P = "p";
    public const string Lambda = "lambda";
    public const string Delta = "delta";
    public const string Ready = "ready";

    /// <summary>The keys that may follow the state.</summary>
    public static readonly string[] Names = [P, Lambda, Delta, Ready];

    public string Name => Entry.Name;

    /// <summary>
    /// The events that counted less their chances, whose mean is 0. Null where the value is a yes or no, and so leaves
    /// nothing to a draw.
    /// </summary>
    public Tally? Control { get; init; }
}

/// <summary>The draw behind a key's event. It has the stream that the event has at a fixed probability.</summary>
internal sealed record KeyDraw(string Key);
