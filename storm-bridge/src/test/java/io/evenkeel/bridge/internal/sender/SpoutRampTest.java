package io.evenkeel.bridge.internal.sender;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.worker.TimeSource;
import org.junit.jupiter.api.Test;

/** The spout could emit 1,000 tuples a millisecond. */
class SpoutRampTest implements TimeSource {
  private long now;
  private boolean supplied;
  private final SpoutRamp ramp = new SpoutRamp(this);

  @Override
  public long millis() {
    return now;
  }

  @Override
  public long nanos() {
    return now * 1_000_000;
  }

  @Test
  void aSpoutThatWasNeverStoppedIsFree() {
    assertThat(emitFor(100)).isEqualTo(100_000);
  }

  @Test
  void afterAStopItStartsAtItsMeanRateSpeedsUpAndIsThenFree() {
    emitFor(10);
    supplied = true;
    assertThat(emitFor(990)).isZero();
    supplied = false;

    assertThat(emitFor(10)).isBetween(90, 100);
    emitFor(190);
    assertThat(emitFor(10)).isBetween(195, 210);
    emitFor(290);
    assertThat(emitFor(10)).isEqualTo(10_000);
  }

  @Test
  void itDoesNotStarveWhileAnotherSpoutKeepsTheTasksSupplied() {
    supplied = true;

    assertThat(emitFor(3000)).isZero();
    assertThat(emitFor(10)).isEqualTo(10_000);
  }

  private int emitFor(int millis) {
    int emitted = 0;
    for (long end = now + millis; now < end; now++) {
      for (int left = 1000; left > 0 && ramp.allows(supplied); left--) {
        ramp.onEmit();
        emitted++;
      }
    }
    return emitted;
  }
}
