using System.IO.Hashing;
using System.Text;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Kernels;
using AoiMonteCarlo.Language;
using AoiMonteCarlo.Model;
using AoiMonteCarlo.Policies;

namespace AoiMonteCarlo.Tests.Support;

/// <summary>
/// One replica under a typed policy, with the checked formulas interpreted in doubles, a node and a slot at a time.
/// It takes from the engine only the point's known values and the functions that ArithmeticTests holds to theirs.
/// </summary>
internal sealed class FormulaTwin(Point point, long seed, int replica)
{
    private const double TieTolerance = 1e-12;
    private const double PossibleDraws = 1L << 32;

    private readonly ProgramPoint _formulas = point.Formulas;
    private readonly IReadOnlyList<NetworkNode> _nodes = point.Nodes;
    private readonly Dictionary<(NodeInput, int Node), double> _inputs = [];
    private readonly Dictionary<(Op, int Place), double> _variables = [];
    private readonly Dictionary<(Op, int Place, double Success), double> _values = [];
    private readonly Dictionary<(int Purpose, int Index, ulong? Place), ScalarStream> _streams = [];
    private readonly Dictionary<ScalarStream, uint> _drawn = [];

    private readonly Dictionary<(int Purpose, int Index), ScalarStream> _ofKeys = [];
    private BufferTwin[] _buffers;

    private SlotProgram Program => _formulas.Program;

    private ChannelTwin Network =>
        field ??= new(((NetworkPoint)point).Model, seed, replica, node => _nodes[node].KnownSuccess ?? Key("p", node));

    private IEnumerable<int> All => Enumerable.Range(0, _nodes.Count);

    /// <summary>Each tally's totals, in the engine's order.</summary>
    public double[] Run(NodeStart[] start, int slots)
    {
        Queue<NodeStart> ofQueues = new(start.Skip(_nodes.Count));
        _buffers =
        [
            .. _nodes.Select(node =>
                node.Buffer is null ? null : new BufferTwin(node.Buffer, ofQueues.Dequeue().Store)
            ),
        ];
        foreach (int node in All)
        {
            _inputs[(NodeInput.Age, node)] = start[node].Age;
            _inputs[(NodeInput.Battery, node)] = _nodes[node].OnMains ? 1 : start[node].Store;
            _inputs[(NodeInput.Queue, node)] = _buffers[node]?.Queue ?? _inputs[(NodeInput.Battery, node)];
            _inputs[(NodeInput.Wait, node)] = _buffers[node]?.Wait ?? 0;
        }

        Op[] starts = Op.Closure(Program.Variables.SelectMany(variable => new[] { variable.Start, variable.Loaded }));
        foreach (var (draw, place) in AtEachNode(starts.Where(op => op.Operation.IsDraw()), draw => draw.Table))
            _drawn[StreamOf(draw, place)] = StartDraw((DrawName)draw.Subject, _formulas.FirstNode(draw.Table) + place);
        foreach (var (variable, place) in AtEachNode(Program.Variables, variable => variable.Value.Table))
            _variables[(variable.Value, place)] = Value(point.StartsLoaded ? variable.Loaded : variable.Start, place);

        // Every stream moves on in every slot, whether or not its draw counts.
        var draws = Op.Closure([.. Program.Ops, .. Program.Scores ?? []]).Where(op => op.Operation.IsDraw());
        ScalarStream[] streams =
        [
            .. AtEachNode(draws, draw => draw.Table).Select(at => StreamOf(at.Item, at.Place)).Distinct(),
        ];
        double[] totals = new double[_formulas.Totals];
        foreach (var (tally, place) in AtEachNode(Program.Tallies, tally => tally.Table))
            totals[_formulas.TotalOf(tally, place)] = tally.Initial;

        for (int slot = 0; slot < slots; slot++)
        {
            _values.Clear();
            Array.ForEach(streams, stream => _drawn[stream] = stream.NextPlace());
            PlaySlot(Senders());
            AddTo(totals);
            MoveOn();
        }

        return totals;
    }

    private static bool IsChance(double value) => value is >= -1e-12 and <= 1 + 1e-12;

    private static double Truth(bool holds) => holds ? 1 : 0;

    private IEnumerable<(T Item, int Place)> AtEachNode<T>(IEnumerable<T> items, Func<T, int> table) =>
        items.SelectMany(item => Enumerable.Range(0, _formulas.Count(table(item))), (item, place) => (item, place));

    private ScalarStream Stream(int purpose, int index, ulong? place = null)
    {
        if (!_streams.TryGetValue((purpose, index, place), out ScalarStream stream))
            _streams[(purpose, index, place)] = stream = new(seed, replica, phase: 0, purpose, index, place);

        return stream;
    }

    private ScalarStream StreamOf(Op draw, int place)
    {
        int node = _formulas.FirstNode(draw.Table) + place;
        if (draw.Subject is not DrawName name)
            return CopyOfStream(((KeyDraw)draw.Subject).Key, node);
        return name.IsNodesFirst && name.Part == 0
            ? Stream(ScalarStream.Policy, node)
            : Stream(ScalarStream.Formula, node, PlaceOf(name));
    }

    private static ulong PlaceOf(DrawName name) =>
        XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(name.Formula), name.Number + ((long)name.Part << 32));

    private uint StartDraw(DrawName name, int node) =>
        new ScalarStream(seed, replica, phase: 5, ScalarStream.Formula, node, PlaceOf(name)).FirstWord;

    /// <summary>For a key's control. The events themselves are drawn from the slot's own streams.</summary>
    private ScalarStream CopyOfStream(string key, int node)
    {
        (int purpose, int index) = key switch
        {
            "p" when ((NetworkPoint)point).Model.Capacity == 1 => (ScalarStream.Channel, 0),
            "p" => (ScalarStream.Link, node),
            "lambda" when _nodes[node].IsSensor => (ScalarStream.Updates, node),
            _ => (ScalarStream.Arrivals, node),
        };
        _ofKeys.TryAdd((purpose, index), new(seed, replica, phase: 0, purpose, index));
        return _ofKeys[(purpose, index)];
    }

    /// <summary>This slot's value of a key that follows the state, and 0 where that goes wrong.</summary>
    private double Key(string name, int node)
    {
        var (table, place) = _formulas.Locate(node);
        double value = Value(
            Program.Keys.Single(key => key.Table == table && key.Name == name).Fault.Source.Value,
            place
        );
        bool isSound = name == "ready" ? !double.IsNaN(value) : IsChance(value);
        return !isSound ? 0
            : name == "ready" ? value
            : Math.Clamp(value, 0, 1);
    }

    private double AtNode(Op[] byTable, int node, double success = 0)
    {
        var (table, place) = _formulas.Locate(node);
        return Value(byTable[table], place, success);
    }

    private int[] Senders()
    {
        int[] able =
        [
            .. All.Where(node => _inputs[(NodeInput.Queue, node)] > 0 && _inputs[(NodeInput.Battery, node)] > 0),
        ];
        able = Array.FindAll(able, node => !_nodes[node].HasReady || Key("ready", node) != 0);
        if (Program.Scores is null)
            return Array.FindAll(able, node => AtNode(Program.Wishes, node) != 0);

        int most = point is TwoNodePoint ? 2 : DriftPlusPenalty.MostSenders((NetworkPoint)point);
        if (point is TwoNodePoint || Program.ChoosesAmongSets)
            return Best([], NetworkTwin.Subsets(able).Where(set => set.Length <= most).OrderBy(set => set.Length));

        int[] few = [];
        for (int taken = 0; taken < most; taken++)
            few = Best(few, able.Except(few).Select(node => few.Append(node).ToArray()));

        return few;
    }

    private int[] Best(int[] first, IEnumerable<int[]> others)
    {
        double Score(int[] set) =>
            set.Aggregate(0.0, (sum, node) => sum + AtNode(Program.Scores, node, Success(node, set)));
        return others.Aggregate(first, (best, set) => Score(set) > Score(best) * (1 + TieTolerance) ? set : best);
    }

    private double Success(int node, int[] set) =>
        point switch
        {
            TwoNodePoint { Model.Channel: var channel } => channel.Successes[2 * node + set.Length - 1],
            // The program itself multiplies by a p that follows the state.
            _ when _nodes[node].KnownSuccess is null => Truth(Network.AreUndisturbed(set)),
            _ => Network.Success(node, set),
        };

    private int[] Heard(int[] senders)
    {
        ScalarStream channel = Stream(ScalarStream.Channel, 0);
        if (point is TwoNodePoint twoNodes)
        {
            var heard = TwoNodeTwin.Deliver(
                twoNodes.Model.Channel,
                new(senders.Contains(0), senders.Contains(1)),
                channel.NextPlace()
            );
            return [.. All.Where(node => node == 0 ? heard.Data : heard.Sensor)];
        }

        return Network.Heard(senders);
    }

    private void PlaySlot(int[] senders)
    {
        int[] heard = Heard(senders);
        foreach (int i in All)
        {
            NetworkNode node = _nodes[i];
            double sent = _inputs[(NodeInput.Sent, i)] = Truth(senders.Contains(i));
            double delivered = _inputs[(NodeInput.Delivered, i)] = Truth(heard.Contains(i));
            double arrived = _inputs[(NodeInput.Arrived, i)] = Truth(
                Stream(ScalarStream.Arrivals, i).Next(node.KnownRate ?? Key(node.IsSensor ? "delta" : "lambda", i))
            );
            double store = _inputs[(NodeInput.Battery, i)] + arrived - (node.IsSensor ? sent : delivered);
            store = node.OnMains ? 1 : Math.Min(store, node.Capacity ?? double.MaxValue);
            if (_buffers[i] is BufferTwin buffer)
            {
                bool updated = Stream(ScalarStream.Updates, i).Next(node.Buffer.Rate ?? Key("lambda", i));
                _inputs[(NodeInput.Updated, i)] = Truth(updated);
                buffer.Advance(delivered == 1, updated);
            }

            _inputs[(NodeInput.NextBattery, i)] = store;
            _inputs[(NodeInput.NextQueue, i)] = _buffers[i]?.Queue ?? store;
            _inputs[(NodeInput.NextWait, i)] = _buffers[i]?.Wait ?? 0;
            _inputs[(NodeInput.NextAge, i)] = _inputs[(delivered == 1 ? NodeInput.Wait : NodeInput.Age, i)] + 1;
        }
    }

    private void AddTo(double[] totals)
    {
        foreach (var (tally, place) in AtEachNode(Program.Tallies, tally => tally.Table))
        {
            double[] successes = tally.Value.ReadsSuccess
                ?
                [
                    .. _formulas
                        .Candidates.Members[tally.Table]
                        .Where(member => member.Place == place)
                        .Select(member => member.Success),
                ]
                : [0];
            double value = successes.Max(success => Value(tally.Value, place, success));
            ref double total = ref totals[_formulas.TotalOf(tally, place)];
            total = tally.Kind switch
            {
                TallyKind.Sum => total + value,
                TallyKind.Least => Math.Min(total, value),
                _ => Math.Max(total, value),
            };
        }
    }

    private void MoveOn()
    {
        var next = AtEachNode(Program.Variables, variable => variable.Value.Table)
            .Select(at => (Key: (at.Item.Value, at.Place), Value: Value(at.Item.Next, at.Place)))
            .ToList();
        next.ForEach(variable => _variables[variable.Key] = variable.Value);
        foreach (int node in All)
        {
            _inputs[(NodeInput.Age, node)] = _inputs[(NodeInput.NextAge, node)];
            _inputs[(NodeInput.Queue, node)] = _inputs[(NodeInput.NextQueue, node)];
            _inputs[(NodeInput.Battery, node)] = _inputs[(NodeInput.NextBattery, node)];
            _inputs[(NodeInput.Wait, node)] = _inputs[(NodeInput.NextWait, node)];
        }
    }

    private double Value(Op op, int place, double success = 0)
    {
        var key = (op, op.Table == Op.Scenario ? 0 : place, op.ReadsSuccess ? success : 0);
        if (!_values.TryGetValue(key, out double value))
            value = _values[key] = Evaluate(op, key.Item2, success);

        return value;
    }

    private double Evaluate(Op op, int place, double success)
    {
        double Operand(int number) => Value(op.Operands[number], place, success);
        IEnumerable<double> AtEach() =>
            Enumerable
                .Range(0, _formulas.Count(((NodePlace)op.Subject).Table))
                .Select(node => Value(op.Operands[1], node));

        return op.Operation switch
        {
            Operation.Number => op.Number.Value,
            Operation.Known => KnownOps.At(point.Place.Known.Of((KnownName)op.Subject), place),
            Operation.Input => _inputs[((NodeInput)op.Subject, _formulas.FirstNode(op.Table) + place)],
            Operation.Variable => _variables[(op, place)],
            Operation.Success => success,
            Operation.Uniform => _drawn[StreamOf(op, place)] / PossibleDraws,
            Operation.Coin when IsChance(Operand(0)) => Truth(
                _drawn[StreamOf(op, place)] < ScalarStream.Width(Operand(0))
            ),
            Operation.Coin => double.NaN,
            Operation.Entry => EntryOf((NumberArray)op.Subject, Operand(0), Operand(1)),
            Operation.At => Value(op.Operands[0], ((NodePlace)op.Subject).Place),
            Operation.SumOver => AtEach().Aggregate(Operand(0), (sum, value) => sum + value),
            Operation.MinOver => AtEach().Aggregate(Operand(0), Math.Min),
            Operation.MaxOver => AtEach().Aggregate(Operand(0), Math.Max),
            Operation.Fails => Truth(double.IsNaN(Operand(0))),
            _ when double.IsNaN(Operand(0)) => double.NaN,
            Operation.If => Operand(Operand(0) != 0 ? 1 : 2),
            Operation.And when Operand(0) == 0 => 0,
            Operation.Or when Operand(0) != 0 => 1,
            _ => Function(op.Operation, Operand(0), Operand(op.Operands.Length - 1)),
        };
    }

    private static double EntryOf(NumberArray array, double row, double column) =>
        row % 1 == 0 && column % 1 == 0 && row >= 1 && column >= 1 && row <= array.Rows && column <= array.Columns
            ? array.Entries[(int)((row - 1) * array.Columns + column - 1)]
            : double.NaN;

    private static double Function(Operation operation, double a, double b) =>
        operation switch
        {
            _ when double.IsNaN(b) => double.NaN,
            Operation.And or Operation.Or => Truth(b != 0),
            Operation.Not => Truth(a == 0),
            Operation.Less => Truth(a < b),
            Operation.LessOrEqual => Truth(a <= b),
            Operation.Equal => Truth(a == b),
            Operation.Negate => -a,
            Operation.Add => a + b,
            Operation.Subtract => a - b,
            Operation.Multiply => a * b,
            Operation.Divide => a / b,
            Operation.Min => Math.Min(a, b),
            Operation.Max => Math.Max(a, b),
            Operation.Abs => Math.Abs(a),
            Operation.Sqrt => Math.Sqrt(a),
            Operation.Floor => Math.Floor(a),
            Operation.Ceiling => Math.Ceiling(a),
            Operation.Round => Math.Round(a, MidpointRounding.AwayFromZero),
            _ => ScalarMath.Apply(operation, a, b),
        };
}
