package io.evenkeel.protocol.internal.task;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One task, whose tuples take a millisecond each. */
class EarlyReportTest {
  private static final long INTERVAL = OperatorSettings.DEFAULTS.intervalMillis();

  private final TaskGroup group = new TaskGroup(1);

  @BeforeEach
  void slowDown() {
    group.millisPerTuple = 1;
  }

  @Test
  void aCalmTaskReportsOnceAnIntervalAndAsksForNothing() {
    flow("key", 3 * INTERVAL);

    assertThat(group.said).hasSize(3);
    assertThat(reports()).extracting(ToCoordinator.Reported::round).containsExactly(0L, 0L, 0L);
  }

  @Test
  void aTimersWorkCountsAsBusy() {
    group.task(0).visits().onSpent(TimeUnit.MILLISECONDS.toNanos(INTERVAL / 2));
    group.pass(INTERVAL);
    assertThat(reports()).extracting(sent -> sent.report().activity().busy()).containsExactly(0.5);
  }

  @Test
  void aBacklogIsToldOnceForEachReport() {
    workOffABacklog();
    assertThat(group.said).singleElement().isInstanceOf(ToCoordinator.Backlogged.class);

    group.tellAll(new MeasureNow(1, 200));
    group.pass(200);
    workOffABacklog();
    assertThat(group.said(ToCoordinator.Backlogged.class)).hasSize(2);
  }

  @Test
  void aSurgeIsToldEvenWhileARoundIsOpenButABacklogThatOnlyLastsIsNot() {
    flow("key", 1000);
    IntStream.range(0, 200).forEach(i -> group.enqueue(0, "key", 0));
    keepUp(10);
    group.tellAll(new MeasureNow(1, 1000));
    group.pass(1000);
    group.tellAll(new MeasureNow(2, 1000));
    group.said.clear();
    keepUp(400);
    assertThat(group.said).isEmpty();

    IntStream.range(0, 200).forEach(i -> group.enqueue(0, "key", 0));
    keepUp(10);
    assertThat(group.said).as("no key has flared up").isEmpty();

    IntStream.range(0, 200).forEach(i -> group.enqueue(0, "new", 0));
    keepUp(600);
    IntStream.range(0, 200).forEach(i -> group.enqueue(0, "new", 0));
    keepUp(10);
    assertThat(group.said(ToCoordinator.Backlogged.class))
        .extracting(ToCoordinator.Backlogged::surge)
        .containsExactly(true);
  }

  @Test
  void anEarlyReportIsOnTheLatestMomentScaledToAnIntervalAndClosesNone() {
    flow("old", 3000);
    group.tellAll(new MeasureNow(4, 200));
    group.pass(50);
    flow("new", 150);
    assertThat(reports()).isEmpty();
    flow("new", 50);

    assertThat(reports()).extracting(ToCoordinator.Reported::round).containsExactly(4L);
    assertThat(reports().get(0).report().activity().tuples()).isEqualTo(INTERVAL / 10);
    assertThat(group.closed).isEmpty();
  }

  @Test
  void aQueueOfCheapTuplesIsABacklogOnlyIfTheTaskIsBusyAndItsRoundsAreLong() {
    group.millisPerTuple = 0;
    group.microsPerTuple = 10;
    keepUp(200);
    group.pass(500);
    IntStream.range(0, 5000).forEach(i -> group.enqueue(0, "key", 0));
    keepUp(5000);
    assertThat(group.said).isEmpty();

    keepUp(15_000);
    assertThat(group.said).singleElement().isInstanceOf(ToCoordinator.Backlogged.class);

    group.tellAll(new MeasureNow(1, 150));
    group.pass(200);
    assertThat(reports()).isEmpty();
    group.pass(200);
    assertThat(reports()).hasSize(1);
  }

  @Test
  void anIntervalsReportStillCoversAllOfItAfterAnEarlyOne() {
    group.tellAll(new MeasureNow(4, 200));
    flow("key", INTERVAL);

    assertThat(reports()).extracting(ToCoordinator.Reported::round).containsExactly(4L, 0L);
    assertThat(reports().get(1).report().activity().tuples()).isEqualTo(INTERVAL / 10);
  }

  /** A tuple every 10 ms. */
  private void flow(String key, long millis) {
    for (long left = millis; left > 0; left -= 10) {
      group.send(0, key, 0);
      group.pass(10 - group.millisPerTuple);
    }
  }

  private void keepUp(int tuples) {
    for (int left = tuples; left > 0; left--) {
      group.enqueue(0, "key", 0);
      group.task(0).applyNext();
    }
  }

  private void workOffABacklog() {
    IntStream.range(0, 200).forEach(i -> group.enqueue(0, "key", 0));
    group.work();
  }

  private List<ToCoordinator.Reported> reports() {
    return group.said(ToCoordinator.Reported.class);
  }
}
