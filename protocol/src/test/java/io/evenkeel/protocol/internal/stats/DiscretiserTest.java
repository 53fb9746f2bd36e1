package io.evenkeel.protocol.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DiscretiserTest {
  @Test
  void thePapersExampleEndsWithNoDeviation() {
    Discretiser discretiser = new Discretiser(1, 8, 4, 8);
    double[] rounded =
        DoubleStream.of(8, 6, 3, 2, 2, 1, 1, 1, 1, 1)
            .map(value -> discretiser.representative(discretiser.level(value)))
            .toArray();
    assertThat(rounded).containsExactly(8, 4, 4, 2, 2, 2, 1, 1, 1, 1);
    assertThat(discretiser.deviation()).isZero();
  }

  @Test
  void representativesDoubleUpToTheDegreeAndThenRiseByIt() {
    Discretiser discretiser = new Discretiser(1, 35, 8, 8);
    assertThat(IntStream.range(2, discretiser.levels()).mapToDouble(discretiser::representative))
        .containsExactly(1.0, 2.0, 4.0, 8.0, 16.0, 24.0, 32.0);
  }

  @Test
  void nanosecondsNeedFewRepresentatives() {
    assertThat(new Discretiser(1, 1e10, 8, 8).levels()).isLessThan(200);
  }
}
