using AoiMonteCarlo.Input;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Simulation;

namespace AoiMonteCarlo.Policies;

/// <summary>
/// A policy as a grid knows it: its name and its parameters. It also implements <see cref="IForTwoNodes"/>,
/// <see cref="IForNetworks"/> or both, which give its decision and its facts at a point.
/// </summary>
internal abstract class PolicyDefinition(string name)
{
    /// <summary>The name in the <c>policy</c> setting and column.</summary>
    public string Name => name;

    /// <summary>The name in a figure's legend.</summary>
    public virtual string Title => name;

    /// <summary>Each is an option, a scenario key, an axis and a column.</summary>
    public virtual IReadOnlyList<Setting> Parameters => [];

    /// <summary>The formulas of a typed policy. Any other has none.</summary>
    public virtual IReadOnlyList<Definition> Rules => [];

    public virtual bool IsForSensorsOnly => false;

    /// <summary>Whether <c>minimize</c> settles what it does, and so is a part of its points.</summary>
    public virtual bool Minimizes => false;

    /// <summary>The parameters that each node of a network has for itself.</summary>
    public virtual IReadOnlyList<Setting> NodeKeys(NodeKind kind) => [];

    /// <summary>Those of the <see cref="Parameters"/> that have an effect, and so multiply the points.</summary>
    public virtual IEnumerable<Setting> Axes(GivenValues given, bool isNetwork) => Parameters;

    /// <summary>Whether the two-node closed form of a metric is only an approximation.</summary>
    public virtual bool Approximates(string metric) => false;

    /// <summary>Whether the policy chose a column's value itself, at a point with these parameters.</summary>
    public virtual bool WorksOut(string column, Func<string, double?> parameter) => false;

    /// <summary>
    /// Fills the point's columns and tells it apart from others. A parameter at its default stays out of the
    /// <c>point</c> string, so one can be added later. Listing a grid calls this, so it must be cheap.
    /// </summary>
    public virtual void Describe(IPoint point)
    {
        foreach (Setting parameter in Parameters.OrderBy(parameter => parameter.Name, StringComparer.Ordinal))
        {
            if (point[parameter]?.Word is not null)
                throw ExperimentException.About(parameter.Name, $"the policy {Name} needs a number.");
            DefineUnlessDefault(point, parameter);
        }
    }

    /// <summary>Called before any work, for the values that each parameter's <see cref="Checking"/> names.</summary>
    /// <exception cref="ExperimentException">The values do not fit together.</exception>
    public virtual void Validate(IPoint point) { }

    /// <summary>Adds to a point's formulas what its <see cref="Rules"/> choose among.</summary>
    public virtual ProgramPoint Complete(ProgramPoint formulas, IPoint point) => formulas;

    /// <summary>Fills a parameter's column, and adds any value but the default to the <c>point</c> string.</summary>
    protected static void DefineUnlessDefault(IPoint point, Setting parameter)
    {
        point.Report(parameter, point[parameter]?.Number);
        if (point[parameter]?.Number is double value && Numbers.Text(value) != parameter.Default)
            point.Identify(parameter.Column, value);
    }
}

/// <summary>A policy for the data node and the sensor.</summary>
internal interface IForTwoNodes
{
    TwoNodeScheduler Schedule(ITwoNodePoint point, CancellationToken cancellation);
}

/// <summary>A policy for a network.</summary>
internal interface IForNetworks
{
    NetworkScheduler Schedule(INetworkPoint point);
}
