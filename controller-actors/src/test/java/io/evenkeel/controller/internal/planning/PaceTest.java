package io.evenkeel.controller.internal.planning;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class PaceTest {
  private final Pace pace = new Pace();

  @Test
  void anIntervalIsNotPlannedOnIfAMigrationReachedFarIntoIt() {
    assertThat(pace.undisturbed(1000, 0)).isTrue();

    pace.onCommitted(5000, 5100, 0);
    assertThat(pace.undisturbed(1000, 6000)).isTrue();

    pace.onCommitted(6000, 6700, 0);
    assertThat(pace.undisturbed(1000, 7000)).isFalse();
    assertThat(pace.undisturbed(1000, 8000)).isTrue();

    pace.onAborted(8500);
    assertThat(pace.undisturbed(1000, 9000)).isFalse();
  }
}
