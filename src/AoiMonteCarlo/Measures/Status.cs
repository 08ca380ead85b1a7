namespace AoiMonteCarlo;

/// <summary>Whether a row's interval can be trusted, and if not, why.</summary>
public enum Status
{
    /// <summary>The interval can be trusted.</summary>
    Ok,

    /// <summary>There is an estimate, but start-up bias or the precision asked for is not settled.</summary>
    NotConverged,

    /// <summary>Empty and loaded starts settle apart. The estimate is for the chosen start.</summary>
    Metastable,

    /// <summary>No long-run value exists.</summary>
    Unstable,

    /// <summary>The event, or its opposite, was never seen.</summary>
    NoEvents,

    /// <summary>The exact solver cannot do this point.</summary>
    Unsupported,

    /// <summary>A formula that the row rests on went wrong in the run, so it has no value.</summary>
    Invalid,
}
