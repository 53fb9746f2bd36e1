package io.evenkeel.cli.internal.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DemoStreamTest {
  private static final int DRAWS = 15_000;
  private static final long ONE_TASKS_SHARE = DRAWS / 15;

  private final DemoStream stream = new DemoStream(Duration.ofSeconds(7));

  @Test
  void theHottestWordChangesAndOnlyThenIsOneTooHot() {
    Map.Entry<String, Long> skewed = hottestAt(0);
    assertThat(hottestAt(6).getKey()).isEqualTo(skewed.getKey());
    Map.Entry<String, Long> shifted = hottestAt(7);
    Map.Entry<String, Long> tooHot = hottestAt(14);

    assertThat(shifted.getKey()).isNotEqualTo(skewed.getKey());
    assertThat(skewed.getValue()).isLessThan(ONE_TASKS_SHARE);
    assertThat(shifted.getValue()).isLessThan(ONE_TASKS_SHARE);
    assertThat(tooHot.getValue()).isBetween(4 * ONE_TASKS_SHARE, 5 * ONE_TASKS_SHARE);
    assertThat(hottestAt(21).getKey()).as("it cools again").isEqualTo(shifted.getKey());
  }

  private Map.Entry<String, Long> hottestAt(int second) {
    Map<String, Long> counts =
        Stream.generate(() -> stream.nextKey(Duration.ofSeconds(second)))
            .limit(DRAWS)
            .collect(Collectors.groupingBy(Function.identity(), Collectors.counting()));
    return Collections.max(counts.entrySet(), Map.Entry.comparingByValue());
  }
}
