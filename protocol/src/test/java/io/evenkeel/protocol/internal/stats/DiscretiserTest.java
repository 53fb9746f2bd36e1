package io.evenkeel.protocol.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class DiscretiserTest {
  @Test
  void thePapersExampleEndsWithNoDeviation() {
    Discretiser discretiser = new Discretiser(1, 8, 4, 8);
    // Levels 2 to 5 stand for 1, 2, 4 and 8, so the rounded values also sum to 26.
    assertThat(DoubleStream.of(8, 6, 3, 2, 2, 1, 1, 1, 1, 1).mapToInt(discretiser::level))
        .containsExactly(5, 4, 4, 3, 3, 3, 2, 2, 2, 2);
  }

  @Test
  void representativesDoubleUpToTheDegreeAndThenRiseByIt() {
    Discretiser discretiser = new Discretiser(1, 35, 8, 8);
    assertThat(DoubleStream.of(1, 2, 4, 8, 16, 24, 32).mapToInt(discretiser::level))
        .containsExactly(2, 3, 4, 5, 6, 7, 8);
    assertThat(discretiser.levels()).isEqualTo(9);
  }

  @Test
  void nanosecondsNeedFewRepresentatives() {
    assertThat(new Discretiser(1, 1e10, 8, 8).levels()).isLessThan(200);
  }
}
