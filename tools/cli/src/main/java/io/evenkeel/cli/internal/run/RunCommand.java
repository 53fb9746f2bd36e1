package io.evenkeel.cli.internal.run;

import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.workload.WindowedCountJob;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code evenkeel run}. */
@Command(
    name = "run",
    description = "Run a job on Storm, measure it, and check its result.",
    subcommands = {
      RunCommand.Count.class,
      RunCommand.CountWords.class,
      JoinCommands.SelfJoin.class,
      JoinCommands.Query5.class
    })
public final class RunCommand {
  RunCommand() {}

  @Command(
      name = "count",
      description = "Count the rows of each key.",
      footer = "%nExample: evenkeel run count flights.csv --key dest --cost-us 1000 --out x.jsonl")
  static final class Count extends JobCommand {
    @Option(names = "--key", paramLabel = "COLUMN[,COLUMN]", description = "The key's columns.")
    private @Nullable String key;

    @Override
    public void run() {
      List<String> columns = keyColumns(key);
      run(CountingJob.COUNT, columns.size(), input -> input.open(columns));
    }
  }

  @Command(
      name = "wordcount",
      description = {
        "Count words, split at white space and lower-cased.",
        "With --window, count those of the last N intervals only."
      },
      footer = "%nExample: evenkeel run wordcount posts.csv --text text --cost-us 1000")
  static final class CountWords extends JobCommand {
    @Option(
        names = "--text",
        paramLabel = "COLUMN",
        description = "The column with the text (default: whole lines).")
    private @Nullable String text;

    @Override
    public void run() {
      Job job =
          balancing().given("--window")
              ? new WindowedCountJob(balancing().window(), interval())
              : CountingJob.WORDCOUNT;
      run(job, 1, input -> input.openText(text));
    }
  }
}
