package io.evenkeel.cli.internal.run;

import static java.util.Objects.requireNonNull;

import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.workload.Q5Job;
import io.evenkeel.harness.internal.workload.SelfJoinJob;
import io.evenkeel.harness.internal.workload.TpchSource;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** {@code run selfjoin} and {@code run q5}. */
final class JoinCommands {
  private JoinCommands() {}

  /** A join's window is counted in rows, so that its result does not depend on its speed. */
  abstract static class Join extends JobCommand {
    @Option(
        names = "--every",
        paramLabel = "ROWS",
        description = "The join's window is --window times this many rows (default: 5000).")
    private int every = 5000;

    final long windowRows() {
      if (every < 1) {
        throw new UsageException("--every must be 1 or more");
      } else if (!grouping().keepsKeysWhole()) {
        throw new UsageException(
            "--grouping " + grouping() + " splits keys, so it cannot join: use evenkeel or fields");
      } else if (splits()) {
        throw new UsageException(
            "--split is for count and wordcount: a join must see all of a key's rows on one task");
      }
      return (long) every * balancing().window();
    }
  }

  @Command(
      name = "selfjoin",
      description = "Count each key's pairs of rows that lie within a sliding window.",
      footer = "%nExample: evenkeel run selfjoin stocks.csv --key symbol --weight volume")
  static final class SelfJoin extends Join {
    @Option(names = "--key", paramLabel = "COLUMN[,COLUMN]", description = "The key's columns.")
    private @Nullable String key;

    @Option(
        names = "--weight",
        paramLabel = "COLUMN",
        description = "Repeat or skip rows in proportion to this column; its mean is one row.")
    private @Nullable String weight;

    @Override
    public void run() {
      List<String> columns = keyColumns(key);
      Job job = new SelfJoinJob(windowRows());
      String column = weight;
      if (column == null) {
        run(job, columns.size(), input -> input.open(columns));
      } else if (generated()) {
        throw new UsageException("--weight needs a FILE");
      } else {
        run(job, () -> fromFile(input -> new WeightedSource(input, columns, column, repeats())));
      }
    }
  }

  @Command(
      name = "q5",
      description = {
        "TPC-H Q5 over a sliding window, on generated tables with skewed foreign keys.",
        "The result is each nation's revenue in hundredths of a cent."
      },
      footer = "%nExample: evenkeel run q5 --scale 0.1 --cost-us 1000 --out revenue.jsonl",
      modelTransformer = WithoutInput.class)
  static final class Query5 extends Join {
    private static final double ROWS_AT_SCALE_ONE = 7_660_000;

    @Option(names = "--scale", paramLabel = "X", description = "TPC-H's scale (default: 0.1).")
    private double scale = 0.1;

    @Option(
        names = "--shift-every",
        paramLabel = "ROWS",
        description = "Other keys become hot after this many rows (default: a quarter of them).")
    private @Nullable Long shiftEvery;

    @Override
    public void run() {
      if (!(scale >= 0.001 && scale <= 50)) {
        throw new UsageException("--scale must be from 0.001 to 50");
      } else if (shiftEvery != null && shiftEvery < 1000) {
        throw new UsageException("--shift-every must be 1000 or more");
      }
      long rows = shiftEvery != null ? shiftEvery : (long) (ROWS_AT_SCALE_ONE * scale / 4);
      TpchSource.Spec spec = new TpchSource.Spec(scale, rows, balancing().tasks(), 1);
      run(new Q5Job(windowRows()), () -> new TpchSource(spec, repeats()));
    }
  }

  /** Takes the options that name and describe an input off a job that makes its own. */
  static final class WithoutInput implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec spec) {
      Stream.of(
              spec.positionalParameters(),
              List.of(spec.findOption("--zipf")),
              requireNonNull(spec.mixins().get("input")).options())
          .flatMap(List::stream)
          .toList()
          .forEach(spec::remove);
      return spec;
    }
  }
}
