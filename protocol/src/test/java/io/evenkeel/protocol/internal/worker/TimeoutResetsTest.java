package io.evenkeel.protocol.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class TimeoutResetsTest implements TimeSource {
  private static final long TIMEOUT = 2000;

  private long now;
  private long leftAt;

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
    assertThat(resetsWithin2Seconds(200)).containsExactly(500L, 1000L, 1500L);
  }

  @Test
  void theTaskHasHalfAPeriodAfterResetsThatWereSlowToLeave() {
    assertThat(resetsWithin2Seconds(480)).containsExactly(500L, 1230L, 1960L);
  }

  private List<Long> resetsWithin2Seconds(long millisToLeave) {
    List<Long> times = new ArrayList<>();
    TimeoutResets resets =
        new TimeoutResets(
            TIMEOUT,
            this,
            () -> now < leftAt,
            () -> {
              times.add(now);
              leftAt = now + millisToLeave;
            });
    for (; now < 2000; now++) {
      if (resets.delayNanos() <= 0) {
        resets.onTime();
      }
    }
    return times;
  }
}
