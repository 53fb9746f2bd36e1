package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TimeoutResetsTest implements TimeSource {
  private static final long TIMEOUT = 2000;

  private final List<Long> times = new ArrayList<>();
  private long now;
  private long millisToLeave;
  private long leftAt;
  private final TimeoutResets resets =
      new TimeoutResets(
          TIMEOUT,
          this,
          () -> now < leftAt,
          () -> {
            times.add(now);
            leftAt = now + millisToLeave;
          });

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

  private boolean behindAt(long millis) {
    for (; now < millis; now++) {
      if (resets.delayNanos() <= 0) {
        resets.onTime();
      }
    }
    return resets.behind();
  }
}
