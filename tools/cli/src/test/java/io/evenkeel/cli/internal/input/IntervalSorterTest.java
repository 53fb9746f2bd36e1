package io.evenkeel.cli.internal.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.evenkeel.common.internal.console.UsageException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class IntervalSorterTest {
  private static final String LONG_TRACE =
      "2024-01-01\n2024-01-02\n" + "2024-01-03\n".repeat(2 * IntervalSorter.PATIENCE_ROWS);

  private final List<String> done = new ArrayList<>();
  private final IntervalSorter<AtomicLong> days =
      new IntervalSorter<>(
          Duration.ofDays(1),
          AtomicLong::new,
          (count, start) ->
              done.add(
                  LocalDate.ofInstant(Instant.ofEpochMilli(start), ZoneOffset.UTC) + "=" + count));

  @Test
  void unorderedRowsLandInTheirOwnIntervals() {
    count("2024-01-02\n2024-01-01 23:59:59\n2024-01-09\n2024-01-02 12:00\n");
    days.finish();
    assertThat(done).containsExactly("2024-01-01=1", "2024-01-02=2", "2024-01-09=1");
  }

  @Test
  void oldIntervalsAreHandedOnWhileTheLatestTwoStayOpen() {
    count(LONG_TRACE + "2024-01-02\n");
    assertThat(done).containsExactly("2024-01-01=1");
    days.finish();
    assertThat(done).endsWith("2024-01-02=2", "2024-01-03=200000");
  }

  @Test
  void rowForAnIntervalAlreadyHandedOnIsRefused() {
    assertThatThrownBy(() -> count(LONG_TRACE + "2024-01-01\n"))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll("line 200004", "sort the input");
  }

  private void count(String times) {
    RowCursor opened = new SampleInputs().input("time\n" + times).open(List.of("time"));
    SampleInputs.read(opened, rows -> days.of(rows, 0).incrementAndGet());
  }
}
