package io.evenkeel.bridge.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class StoreSilenceTest {
  private long seconds = -3;
  private final StoreSilence silence = new StoreSilence(() -> TimeUnit.SECONDS.toNanos(seconds));

  @Test
  void onlyTimeInWhichAHeartbeatIsOverdueCountsAndItAddsUp() {
    seconds += 5;
    silence.onAnswer();
    seconds += 5;
    assertThat(silence.millis()).isZero();

    seconds += 601;
    assertThat(silence.millis()).isEqualTo(600_000);
    silence.onAnswer();
    seconds += 8;
    assertThat(silence.millis()).isEqualTo(602_000);
  }
}
