package io.evenkeel.sim.internal.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ZipfSpecTest {
  @Test
  void readsEverySettingInAnyOrder() {
    assertThat(ZipfSpec.parse("seed=-7, every=500ms, f=0.5, z=0, keys=1e6"))
        .isEqualTo(new ZipfSpec(1_000_000, 0, 0.5, Duration.ofMillis(500), -7));
  }

  @Test
  void phasesFollowTheClockOnlyWithF() {
    assertThat(ZipfSpec.parse("f=1,every=20s").phaseAt(Duration.ofSeconds(59))).isEqualTo(2);
    assertThat(ZipfSpec.parse("every=20s").phaseAt(Duration.ofSeconds(59))).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          keys=0          | keys must be from 1 to 10000000
          keys=4294967297 | keys must be from 1 to 10000000
          keys=1.5        | keys must be a whole number
          z=-1            | z must be from 0 to 10
          z=NaN           | z must be a number
          f=-1            | f must be 0 or more
          every=20        | is not a duration
          every=0s        | from 1ms
          skew=1          | is not a setting
          z=0,85          | is not a setting
          z=1,z=2         | z is given twice
          """)
  void badSettingIsNamed(String text, String message) {
    assertThatThrownBy(() -> ZipfSpec.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @CsvSource({"500ms,PT0.5S", "10s,PT10S", "1.5s,PT1.5S", "5m,PT5M", "1h,PT1H", "1d,P1D", "1w,P7D"})
  void durationsHaveUnits(String text, Duration expected) {
    assertThat(DurationText.parse(text)).isEqualTo(expected);
  }
}
