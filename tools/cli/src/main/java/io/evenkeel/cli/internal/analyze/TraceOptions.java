package io.evenkeel.cli.internal.analyze;

import io.evenkeel.cli.internal.input.InputFile;
import io.evenkeel.common.internal.console.UsageException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The mixin that says where a trace's keys, weights and intervals come from. */
final class TraceOptions {
  @Option(
      names = "--key",
      order = 1,
      paramLabel = "COLUMN[,COLUMN]",
      description = "The column, or columns, that hold each row's key.")
  @Nullable String key;

  @Option(
      names = "--text",
      order = 2,
      paramLabel = "COLUMN",
      description =
          "Take the words of this column as keys. For plain text: --format text --text line.")
  @Nullable String text;

  @Option(
      names = "--weight",
      order = 3,
      paramLabel = "COLUMN",
      description = "The column that holds each row's cost (default: every row costs 1).")
  @Nullable String weight;

  @Option(
      names = "--time",
      order = 4,
      paramLabel = "COLUMN",
      description = "The column that holds each row's time. Needs --interval.")
  @Nullable String time;

  @Option(
      names = "--interval",
      order = 5,
      paramLabel = "DURATION",
      description = "How much of the trace's time passes between plans, such as 10s or 1d.")
  @Nullable Duration interval;

  @Option(
      names = "--every",
      order = 6,
      paramLabel = "ROWS",
      description = "Plan after this many rows, in place of --time and --interval.")
  @Nullable Long every;

  void check() {
    if ((key == null) == (text == null)) {
      throw new UsageException("give either --key COLUMN or --text COLUMN");
    } else if (every == null
        ? time == null || interval == null
        : time != null || interval != null) {
      throw new UsageException(
          "give either --time COLUMN with --interval DURATION, or --every ROWS");
    } else if (every != null && every < 1) {
      throw new UsageException("--every must be 1 or more, not " + every);
    } else if (interval != null && interval.toMillis() < 1) {
      throw new UsageException("--interval must be 1ms or more");
    }
  }

  /** The columns that make the key, or the one that holds the words. */
  List<String> keyColumns() {
    return key != null ? InputFile.columnNames(key) : List.of(String.valueOf(text));
  }

  List<String> columns() {
    List<String> columns = new ArrayList<>(keyColumns());
    if (weight != null) {
      columns.add(weight);
    }
    if (time != null) {
      columns.add(time);
    }
    return columns.stream().distinct().toList();
  }
}
