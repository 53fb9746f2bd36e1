package io.evenkeel.harness.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.harness.internal.topology.FeedProtocol;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The check that a run's verdict rests on. */
class RowFeedTest {
  private final RowFeed feed =
      new RowFeed(CountingJob.COUNT, new ZipfSource(ZipfSpec.parse("keys=1"), 1), null);
  private final FeedProtocol.Bundle bundle = feed.lend("worker", 1, Duration.ZERO).get(0);
  private final String key = bundle.rows().get(0).get(0);
  private final long count = bundle.rows().size();

  @Test
  void aReplayExcusesNothingUnlessAWorkerWasLost() {
    feed.onReplayed(List.of(List.of(key)));

    assertThat(wrongAt(count - 1, count, count + 1)).containsExactly(1L, 0L, 1L);
  }

  @Test
  void afterAWorkerIsLostACountMayExceedTheTrueOneByItsReplaysAndNeverFallShort() {
    feed.onWorkerGone("worker");

    assertThat(wrongAt(count - 1, count, 2 * count, 2 * count + 1)).containsExactly(1L, 0L, 0L, 1L);
  }

  @Test
  void withExactlyOnceALostWorkerExcusesNothing() {
    feed.excuseNothing();
    feed.onWorkerGone("worker");
    assertThat(wrongAt(count - 1, count, count + 1)).containsExactly(1L, 0L, 1L);
  }

  private List<Long> wrongAt(long... counts) {
    return Arrays.stream(counts).mapToObj(each -> feed.wrongKeys(Map.of(key, each))).toList();
  }
}
