namespace AoiMonteCarlo.Language;

/// <summary>All that a checked formula is made of. NaN stands for a value that went wrong.</summary>
internal enum Operation
{
    // These have their values from the point and the slot.
    Number,
    Known,
    Input,
    Variable,
    Success,
    Uniform,
    Coin,

    // These join the nodes of a table. Their operands are what the tables before gave, and each node's value.
    SumOver,
    MinOver,
    MaxOver,

    /// <summary>The value at one node of a table.</summary>
    At,

    /// <summary>Of an array, at a row and a column.</summary>
    Entry,

    // These are functions of their operands alone.
    Negate,
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Less,
    LessOrEqual,
    Equal,
    Not,
    And,
    Or,
    If,
    Min,
    Max,
    Abs,
    Sqrt,
    Exp,
    Log,
    Log2,
    Log10,
    Floor,
    Ceiling,
    Round,
    Mod,
    Erf,
    Erfc,
    Binomial,

    // These turn uniform draws into standard variates. Any parameter is their first operand.
    Exponential,
    Normal,
    Gamma,
    Geometric,
    DiscreteUniform,

    /// <summary>1 where the operand went wrong, and else 0.</summary>
    Fails,
}

internal static class Operations
{
    public static bool IsFunction(this Operation operation) => operation >= Operation.Negate;

    public static bool IsComparison(this Operation operation) =>
        operation is Operation.Less or Operation.LessOrEqual or Operation.Equal;

    public static bool Rounds(this Operation operation) =>
        operation is Operation.Floor or Operation.Ceiling or Operation.Round or Operation.Mod;

    public static bool IsDraw(this Operation operation) => operation is Operation.Coin or Operation.Uniform;

    /// <summary>Whether a chain can list its outcomes.</summary>
    public static bool IsDiscreteDraw(this Operation operation) =>
        operation is Operation.Coin or Operation.Geometric or Operation.DiscreteUniform;

    /// <summary>What joins one more node to the others, or null if this joins none.</summary>
    public static Operation? Joining(this Operation operation) =>
        operation switch
        {
            Operation.SumOver => Operation.Add,
            Operation.MinOver => Operation.Min,
            Operation.MaxOver => Operation.Max,
            _ => null,
        };
}
