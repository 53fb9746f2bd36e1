package io.evenkeel.controller.internal.planning;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MigrationThrottleTest {
  private final MigrationThrottle throttle = new MigrationThrottle();

  @Test
  void anIntervalIsNotPlannedOnIfAMigrationReachedFarIntoIt() {
    assertThat(throttle.undisturbed(1000, 0)).isTrue();

    throttle.onCommitted(5000, 5100, 0);
    assertThat(throttle.undisturbed(1000, 6000)).isTrue();

    throttle.onCommitted(6000, 6700, 0);
    assertThat(throttle.undisturbed(1000, 7000)).isFalse();
    assertThat(throttle.undisturbed(1000, 8000)).isTrue();

    throttle.onAborted(8500);
    assertThat(throttle.undisturbed(1000, 9000)).isFalse();
  }
}
