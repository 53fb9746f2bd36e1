package io.evenkeel.harness.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.harness.internal.topology.FeedProtocol;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LatencyRecorderTest {
  @Test
  void tuplesComeBackAsTheyWereAddedAlsoAfterAReading() {
    List<FeedProtocol.Timed> tuples =
        IntStream.range(0, 100)
            .mapToObj(i -> new FeedProtocol.Timed("k" + i % 7, 1_800_000_000_000L + i, 3L * i))
            .toList();
    LatencyRecorder timings = new LatencyRecorder();

    tuples.subList(0, 5).forEach(timings::add);
    assertThat(timings.all()).isEqualTo(tuples.subList(0, 5));
    tuples.subList(5, 100).forEach(timings::add);
    assertThat(timings.all()).isEqualTo(tuples);
  }
}
