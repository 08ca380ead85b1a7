using System.Buffers;
using System.Text;
using AoiMonteCarlo.Experiments;
using AoiMonteCarlo.Storage.Journals;

namespace AoiMonteCarlo.Tests.Storage;

/// <summary>Journals that a second writer has been at, where a record may be whole and yet out of place.</summary>
public class JournalDamageTests : Workspace
{
    private const string Run = "run --policy pra --slots 100 --warmup 0 --format csv --out @a.parquet";

    private readonly Grid _grid = new(Support.Experiments.Point("policy pra slots 100 warmup 0").Scenario, Mode.Run);

    private string JournalPath => In("a.parquet.partial");

    [Theory]
    [InlineData(1, "not json", true)]
    [InlineData(1, "null", true)]
    [InlineData(1, "{}", true)]
    [InlineData(2, "short", true)]
    [InlineData(9, "a kind that nobody writes", true)]
    [InlineData(2, "a point before any manifest", false)]
    public void A_record_out_of_place_is_damage(byte kind, string payload, bool afterManifest)
    {
        string unbroken = Aoimc(Run).Succeeded().Output;
        File.Delete(In("a.parquet"));
        WriteJournal(new((RecordKind)kind, Encoding.UTF8.GetBytes(payload)), afterManifest);

        Outcome resumed = Aoimc(Run).Succeeded();
        Assert.Contains("is damaged", resumed.Errors, StringComparison.Ordinal);
        Assert.Equal(unbroken, resumed.Output);
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1)]
    public void A_point_that_does_not_fit_its_columns_is_named_as_damage(int moreBytes)
    {
        ArrayBufferWriter<byte> encoded = new();
        PointCodec.Encode(OnlyPoint(), encoded);
        byte[] payload = encoded.WrittenSpan.ToArray();
        Array.Resize(ref payload, payload.Length + moreBytes);
        WriteJournal(new(RecordKind.Point, payload), afterManifest: true);

        foreach (Outcome failed in new[] { Aoimc(Run), Aoimc("show @a.parquet") })
        {
            Assert.Equal(1, failed.Code);
            Assert.Matches("^error: .*a.parquet.partial' is damaged", failed.ErrorLines()[^1]);
        }
    }

    [Fact]
    public void A_writer_stops_before_it_harms_the_records_of_its_successor()
    {
        using Journal first = Begun();
        using (Journal second = Begun())
        {
            second.Add(OnlyPoint());
            second.End();
        }
        byte[] before = File.ReadAllBytes(JournalPath);

        first.Add(OnlyPoint());
        Assert.Contains("another run", Assert.Throws<IOException>(first.End).Message);
        Assert.Equal(before, File.ReadAllBytes(JournalPath));
    }

    [Fact]
    public void A_point_that_is_overwritten_during_the_run_gives_an_error()
    {
        using Journal journal = Begun();
        journal.Add(OnlyPoint());
        journal.End();
        using (FileStream other = Journal.OpenFile(JournalPath, forWriting: true))
            other.Write(new byte[other.Length]);

        var points = journal.Read(journal.Manifest.Keys(), new(journal.Manifest));
        Assert.Contains("damaged", Assert.Throws<IOException>(points.ToList).Message);
    }

    private Journal Begun()
    {
        Journal journal = Journal.Open(JournalPath, forWriting: true);
        journal.Begin(new(_grid));
        return journal;
    }

    private PointResult OnlyPoint() =>
        new(0, _grid[0].Key, [.. Engine.Collect(_grid, progress: null, CancellationToken.None)]);

    private void WriteJournal(JournalRecord record, bool afterManifest)
    {
        ArrayBufferWriter<byte> bytes = new();
        bytes.Write(JournalRecord.Magic);
        if (afterManifest)
            JournalContents.RecordOf(new(_grid)).WriteTo(bytes);
        record.WriteTo(bytes);
        File.WriteAllBytes(JournalPath, bytes.WrittenSpan);
    }
}
