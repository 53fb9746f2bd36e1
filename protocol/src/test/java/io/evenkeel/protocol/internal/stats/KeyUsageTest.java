package io.evenkeel.protocol.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import org.junit.jupiter.api.Test;

class KeyUsageTest {
  private static KeyUsage after(Algorithm algorithm, int... tuplesByInterval) {
    KeyUsage usage = new KeyUsage();
    for (int tuples : tuplesByInterval) {
      for (int i = 0; i < tuples; i++) {
        usage.charge(1000);
      }
      usage.closeInterval(algorithm);
    }
    return usage;
  }

  @Test
  void thePapersAlgorithmsSeeOnlyTheLastInterval() {
    assertThat(after(Algorithm.MIXED, 500, 7).expectedCost()).isEqualTo(7000);
    assertThat(after(Algorithm.MIXED, 500, 0).faded()).isTrue();
  }

  @Test
  void noiseIsSmoothedAndAnAbruptChangeIsFollowedAtOnce() {
    assertThat(after(Algorithm.LEAN, 400, 400, 400, 440).expectedCost())
        .isBetween(410_000.0, 420_000.0);
    assertThat(after(Algorithm.LEAN, 400, 400, 400, 4000).expectedCost())
        .isCloseTo(4e6, withinPercentage(1));
  }

  @Test
  void millionsOfTuplesAddUpExactly() {
    assertThat(after(Algorithm.MIXED, 20_000_000).expectedCost()).isEqualTo(2e10f);
  }

  @Test
  void idleKeyFadesButNotAtOnce() {
    assertThat(after(Algorithm.LEAN, 3, 3, 0, 0).faded()).isFalse();
    assertThat(after(Algorithm.LEAN, 3, 3, 0, 0, 0, 0, 0, 0, 0, 0).faded()).isTrue();
  }

  @Test
  void historySurvivesAMigration() {
    KeyUsage sent = after(Algorithm.LEAN, 30, 0, 50);
    ByteSink out = new ByteSink();
    sent.writeUsage(out);
    KeyUsage received = new KeyUsage();
    received.readUsage(new ByteSource(out.toBytes()));
    assertThat(received).usingRecursiveComparison().isEqualTo(sent);
  }
}
