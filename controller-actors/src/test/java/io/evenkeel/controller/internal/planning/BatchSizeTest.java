package io.evenkeel.controller.internal.planning;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.message.MigrationLimits;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BatchSizeTest {
  private static final long MIB = 1 << 20;

  @ParameterizedTest
  @CsvSource({
    "128, 1, 0, 8",
    "128, 800, 0, 50",
    "128, 100000, 0, 128",
    "2, 800, 0, 2",
    "128, 800, 3, 3"
  })
  void aBatchGrowsWithTheStateWithinTheUsersLimits(long most, long state, long rate, long batch) {
    MigrationLimits limits = new MigrationLimits(1000, most * MIB, 0.25, 10);

    assertThat(BatchSize.within(limits, state * MIB, rate * MIB))
        .isEqualTo(new MigrationLimits(1000, batch * MIB, 0.25, 10));
  }
}
