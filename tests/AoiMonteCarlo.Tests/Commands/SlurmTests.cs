using AoiMonteCarlo.Storage;

namespace AoiMonteCarlo.Tests.Commands;

public class SlurmTests : Workspace
{
    private const string Grid = "--policy dpp-aoi --lambda 0.01:0.01:0.6 --delta 0.1:0.1:1 --slots 5e5 --warmup 0";

    [SkippableFact]
    [Trait("Category", "Long")]
    public void A_killed_task_is_resubmitted_alone_and_the_merged_rows_are_a_local_runs()
    {
        const string folder = "it's 100%j \"a\" $(touch hacked)";
        const string output = folder + "/a b.parquet";
        Directory.CreateDirectory(In(folder));

        // Task 2 is killed once its journal is long enough to hold finished points.
        // With all cores, it could end before the journal is first written, which is after a second.
        const string commands = $$"""
            export DOTNET_PROCESSOR_COUNT=1
            aoimc submit {{Grid}} --shards 3 \
                --partition main --time 5 --max-concurrent 2 --out "$OUT" --wait 2> first.log &
            waiting=$!
            journal_size() { stat -c %s "$OUT.shards/shard-2.parquet.partial" 2>/dev/null || echo 0; }
            until [ "$(journal_size)" -gt 5000 ]; do
                kill -0 $waiting
                sleep 0.05
            done
            scancel --signal=KILL --full "$(head -1 "$OUT.shards/jobs")_2"
            wait $waiting || echo "first exit $?"
            cat first.log
            aoimc submit {{Grid}} --shards 3 --out "$OUT" --wait
            cat "$OUT.shards/shard-2.log"
            aoimc submit {{Grid}} --shards 3 --out "$OUT" 2>&1
            """;
        Outcome cluster = OnCluster(commands, output).Succeeded();

        const string firstTry = "for 3 of 3 shards.*first exit 1.*shard 2 of 3 did not finish";
        const string secondTry = "for 1 of 3 shards.*Resuming with";
        Assert.Matches($"(?s){firstTry}.*{secondTry}.*Nothing to do", cluster.Output);
        RequireLocalRows(Grid, output);
        Assert.Empty(Directory.GetFiles(Folder, "hacked", SearchOption.AllDirectories));
    }

    [SkippableFact]
    public void The_user_sees_why_slurm_refuses()
    {
        const string commands = """
            aoimc submit --shards 2 --partition nowhere --out "$OUT" 2>&1 || echo "exit $?"
            aoimc submit --seed 1:1:2000 --shards 2000 --out "$OUT" 2>&1 || echo "exit $?"
            """;
        Outcome cluster = OnCluster(commands, "a.parquet").Succeeded();
        Assert.Matches("(?s)invalid partition.*exit 1.*MaxArraySize.*exit 2", cluster.Output);
        Assert.Equal(["job.sh"], Files);
    }

    [SkippableFact]
    public void Neither_the_users_variables_nor_a_silent_squeue_get_an_array_queued_twice()
    {
        const string commands = """
            submit() { aoimc submit --slots 2e9 --warmup 0 --shards 2 \
                --partition main --time 7 --mem 1M --out "$OUT" 2>&1; }
            SBATCH_PARTITION=nowhere SBATCH_TIMELIMIT=3 SBATCH_ARRAY_INX=5-9 \
                SBATCH_MEM_PER_CPU=1G SBATCH_WAIT=1 submit
            SQUEUE_STATES=FAILED SQUEUE_USERS=nobody SQUEUE_PARTITION=other SQUEUE_FORMAT2=name submit
            mkdir broken
            printf '#!/bin/sh\necho "Socket timed out" >&2; exit 1\n' > broken/squeue
            chmod +x broken/squeue
            PATH="$PWD/broken:$PATH" submit || echo "exit $?"
            squeue --noheader --array --sort=i --format='job %j %K %l %m'
            scancel $(cat "$OUT.shards/jobs")
            """;
        Outcome cluster = OnCluster(commands, "a.parquet").Succeeded();

        Assert.Matches("(?s)Submitted.*still queued.*nothing was submitted.*Socket timed out.*exit 1", cluster.Output);
        var queued = cluster.OutputLines().Where(line => line.StartsWith("job ", StringComparison.Ordinal));
        Assert.Equal(
            ["job aoimc 1 7:00 1M", "job aoimc 2 7:00 1M", "job aoimc-merge N/A 7:00 1M"],
            queued.Order(StringComparer.Ordinal)
        );
    }

    [SkippableFact]
    [Trait("Category", "Long")]
    public void The_script_of_a_dry_run_can_be_submitted_as_it_stands()
    {
        const string grid = "--policy pra --lambda 0.1:0.1:0.4 --slots 1000";
        const string output = "it's $(a) b.parquet";
        const string commands = $"""
            aoimc submit {grid} --shards 2 --out "$OUT" --dry-run > array.sh
            sbatch --wait array.sh
            aoimc submit {grid} --shards 2 --out "$OUT" --dry-run | sbatch --wait
            """;
        OnCluster(commands, output).Succeeded();
        RequireLocalRows(grid, output);
    }

    [SkippableFact]
    public void The_users_variables_replace_our_defaults_but_the_merge_keeps_its_log()
    {
        const string commands = """
            scontrol update PartitionName=main State=DOWN
            SBATCH_NO_REQUEUE=1 SBATCH_JOB_NAME=mine SBATCH_OUTPUT=$PWD/my.out SBATCH_ERROR=$PWD/my.err \
                aoimc submit --shards 2 --out "$OUT"
            for job in $(cat "$OUT.shards/jobs"); do scontrol --oneliner show job "$job"; done
            """;
        string[] lines = OnCluster(commands, "a.parquet").Succeeded().OutputLines();

        Assert.Matches("Logs: .*shards, and for the tasks .*my.out and .*my.err$", lines[0]);
        Assert.Matches(@"JobName=mine .*Requeue=0 .*StdErr=\S*my.err .*StdOut=\S*my.out", lines[1]);
        Assert.Matches(@"JobName=mine .*Requeue=0 .*StdErr=\S*merge.log .*StdOut=\S*merge.log", lines[2]);
    }

    [SkippableFact]
    public void The_size_of_an_array_is_held_to_the_cluster_that_gets_it()
    {
        const string scontrol = """[ "$1" = --clusters=far ] && echo MaxArraySize = 3 || echo MaxArraySize = 1001""";
        WithMockSlurm(scontrol, "SBATCH_CLUSTERS=far aoimc submit --shards 3 --out a.parquet").Refused("limit of 2");
    }

    [SkippableFact]
    public void A_new_submission_frees_the_shards_of_tasks_that_were_killed_on_other_nodes()
    {
        const string commands = """
            aoimc submit --shards 2 --out a.parquet
            printf 'node17\n42\nlocked\n' > a.parquet.shards/shard-1.parquet.lock
            aoimc submit --shards 2 --out a.parquet
            """;
        WithMockSlurm(scontrol: "exit 1", commands).Succeeded();
        Assert.False(File.Exists(In("a.parquet.shards/shard-1.parquet.lock")));
    }

    [SkippableFact]
    public void The_merge_takes_more_names_than_a_command_line_holds()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs its limit on arguments.");

        // A stack of 1 MiB allows 256 KiB of arguments, and these paths come to 280 kB.
        const int shards = 80;
        const string grid = "--policy pra --seed 1:80 --slots 10 --warmup 0 --replicas 2";
        string output = Path.Combine([.. Enumerable.Repeat(new string('x', 250), 14), "a*.parquet"]);
        Directory.CreateDirectory(In(output + ".shards"));
        for (int shard = 1; shard <= shards; shard++)
            Aoimc($"run {grid} --shard {shard}/{shards} --out @{output}.shards/shard-{shard}.parquet").Succeeded();

        string command = $"submit {grid} --shards {shards} --out '{output}' --dry-run";
        InShell($"aoimc {command} > merge.sh && ulimit -s 1024 && sh merge.sh").Succeeded();
        RequireLocalRows(grid, output);
    }

    [Fact]
    public void A_shard_of_other_points_counts_as_missing()
    {
        const string quick = "--policy pra --slots 100 --warmup 0";
        Directory.CreateDirectory(In("a.parquet.shards"));
        Aoimc($"run {quick} --lambda 0.1,0.3 --shard 1/2 --out @a.parquet.shards/shard-1.parquet").Succeeded();
        Outcome plan = Aoimc($"submit {quick} --lambda 0.1,0.2 --shards 2 --out @a.parquet --dry-run").Succeeded();
        Assert.Contains("--array=1-2\n", plan.Output, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void Without_sbatch_the_user_is_told_so()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs a shell.");
        const string script = """
            host=$(command -v dotnet)
            PATH=/nowhere exec "$host" "$0" submit --shards 2 --out a.parquet
            """;
        Outcome outcome = Finish(Start("sh", ["-c", script, ToolPath]));
        Assert.Equal(1, outcome.Code);
        Assert.Contains("sbatch was not found", outcome.Errors, StringComparison.Ordinal);
        Assert.Empty(Files);
    }

    [Fact]
    public void A_dry_run_prints_the_script_with_every_resource_and_writes_nothing()
    {
        const string resources = "--partition p --account a --time 1:00:00 --mem 2G --cpus-per-task 4";
        const string command = $"submit {Grid} --shards 8 {resources} --max-concurrent 3 --out @a.parquet --dry-run";
        string script = Aoimc(command).Succeeded().Output;
        Assert.All(
            ["array=1-8%3", "partition=p", "account=a", "time=1:00:00", "mem=2G", "cpus-per-task=4", "requeue"],
            line => Assert.Contains($"\n#SBATCH --{line}\n", script, StringComparison.Ordinal)
        );
        Aoimc("submit --shards 2 --out @a.parquet --dry-run --partition", "a\nrm x").Refused("--partition");
        Assert.Empty(Files);
    }

    [Fact]
    public void A_scenario_with_a_large_array_stays_out_of_the_script()
    {
        Write("s.toml", "policy = 'pra'\narrays.w = '1e6:1.3e6'\nmetrics.x = 'w[2]'\n");
        string script = Aoimc("submit @s.toml --shards 2 --out @a.parquet --dry-run").Succeeded().Output;
        Assert.Contains("too long for a script", script, StringComparison.Ordinal);
    }

    [Fact]
    public void A_submission_that_was_stored_with_its_names_in_lower_case_is_still_the_same_one()
    {
        const string submit = "submit @s.toml --shards 2 --out @a.parquet --dry-run";
        Write("s.toml", "policy = 'pra'\nseed = [1, 2]\nparameters.Gain = 2\nmetrics.x = 'Gain'\n");
        string stored = "# Submitted as 2 shards.\n" + ScenarioFile.Format(ScenarioFile.Load(In("s.toml")));
        Directory.CreateDirectory(In("a.parquet.shards"));
        Write("a.parquet.shards/scenario.toml", stored.Replace("Gain = 2", "gain = 2"));
        Aoimc(submit).Succeeded();
        Write("a.parquet.shards/scenario.toml", stored.Replace("Gain = 2", "gain = 3"));
        Aoimc(submit).Refused("another experiment");
    }

    private void RequireLocalRows(string grid, string output)
    {
        Outcome local = Aoimc($"run {grid} --format csv");
        Outcome merged = Aoimc("show --format csv", In(output)).Succeeded();
        Assert.Equal(local.Output, merged.Output);
    }

    /// <summary>This Slurm takes every job, and has none queued.</summary>
    private Outcome WithMockSlurm(string scontrol, string commands)
    {
        Write("sbatch", "#!/bin/sh\necho 1\n");
        Write("squeue", "#!/bin/sh\n");
        Write("scontrol", $"#!/bin/sh\n{scontrol}\n");
        return InShell($"set -e\nchmod +x sbatch squeue scontrol\nPATH=$PWD:$PATH\n{commands}");
    }

    private Outcome OnCluster(string commands, string output)
    {
        Skip.IfNot(
            IsInstalled("slurmctld") && IsInstalled("ip") && Environment.IsPrivilegedProcess,
            "It needs Slurm, iproute2 and root, to start a cluster of its own."
        );
        string script = Write("job.sh", $"set -e\naoimc() {{ dotnet \"$TOOL\" \"$@\"; }}\n{commands}\n");
        string withSlurm = Path.Combine(Repository.Root, "scripts", "with-slurm");
        string[] arguments = [withSlurm, "timeout", "300", "bash", script];
        return Finish(Start("bash", arguments, ("TOOL", ToolPath), ("OUT", In(output))));
    }
}
