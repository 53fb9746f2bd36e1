package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TimeoutResetsTest implements TimeSource {
  private static final long TIMEOUT = 2000;

  private final List<Long> times = new ArrayList<>();
  private long now;
  private long millisToLeave;
  private long leftAt;
  private List<Integer> waiting = List.of(0);
  private final List<Integer> done = new ArrayList<>();
  private final TimeoutResets<Integer> resets =
      new TimeoutResets<>(
          TIMEOUT,
          this,
          () -> waiting,
          trees -> {
            times.add(now);
            done.addAll(trees);
            leftAt = now + millisToLeave;
          },
          () -> now < leftAt);

  @Override
  public long millis() {
    return now;
  }

  @Override
  public long nanos() {
    return now * 1_000_000;
  }

  @Test
  void resetsThatLeaveSoonComeAfterEachPeriod() {
    millisToLeave = 200;

    assertThat(behindAt(2000)).isFalse();
    assertThat(times).containsExactly(500L, 1000L, 1500L);
  }

  @Test
  void theTaskHasHalfAPeriodAfterResetsThatWereSlowToLeave() {
    millisToLeave = 480;

    assertThat(behindAt(2000)).isTrue();
    assertThat(times).containsExactly(500L, 1230L, 1960L);
  }

  @Test
  void resetsAreBehindFromHalfAPeriodOnUntilTheyNextLeaveSooner() {
    millisToLeave = 480;
    assertThat(behindAt(750)).isFalse();
    assertThat(behindAt(770)).isTrue();

    millisToLeave = 100;
    assertThat(behindAt(1320)).isTrue();
    assertThat(behindAt(1340)).isFalse();
  }

  @Test
  void manyResetsAreSpreadOverHalfAPeriodInTheirOrder() {
    waiting = IntStream.range(0, 6400).boxed().toList();

    behindAt(501);
    assertThat(done).hasSize(64);
    behindAt(625);
    assertThat(done).hasSize(3200);

    assertThat(behindAt(999)).isFalse();
    assertThat(done).isEqualTo(waiting);
    behindAt(1001);
    assertThat(done).hasSize(6464);
  }

  @Test
  void aRoundThatALongCallHasDelayedIsNotSpreadFurther() {
    waiting = IntStream.range(0, 6400).boxed().toList();
    now = 800;

    behindAt(801);

    assertThat(done).isEqualTo(waiting);
  }

  private boolean behindAt(long millis) {
    for (; now < millis; now++) {
      if (resets.delayNanos() <= 0) {
        resets.onTime();
      }
    }
    return resets.behind();
  }
}
