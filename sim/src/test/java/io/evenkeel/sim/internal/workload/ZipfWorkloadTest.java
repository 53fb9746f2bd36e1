package io.evenkeel.sim.internal.workload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ZipfWorkloadTest {
  @ParameterizedTest
  @CsvSource({"0,0", "0.85,0", "0.85,3", "1,1", "2,1"})
  void keysAreDrawnWithTheFrequencyOfTheirRank(double skew, int phase) {
    ZipfSpec spec = ZipfSpec.parse("keys=50,f=1,z=" + skew);
    ZipfWorkload workload = new ZipfWorkload(spec, 4);
    int draws = 100_000;
    List<String> drawn = draw(workload.stream(0), phase, draws);
    double[] shares = shares(spec);
    for (int rank = 0; rank < spec.keys(); rank++) {
      double expected = shares[rank] * draws;
      assertThat((double) Collections.frequency(drawn, workload.keyAt(phase, rank)))
          .isCloseTo(expected, within(5 * Math.sqrt(expected)));
    }
  }

  @Test
  void seedAndStreamNumberDecideTheKeys() {
    List<String> keys = draw(workload("seed=1").stream(0), 0, 100);
    assertThat(draw(workload("seed=1").stream(0), 0, 100)).isEqualTo(keys);
    assertThat(draw(workload("seed=1").stream(1), 0, 100)).isNotEqualTo(keys);
    assertThat(draw(workload("seed=2").stream(0), 0, 100)).isNotEqualTo(keys);
  }

  @Test
  void nothingDriftsWithoutF() {
    assertThat(ranking(workload("keys=3"), 9, 3)).containsExactly("k1", "k2", "k3");
  }

  @ParameterizedTest
  @CsvSource({"10000,0.85,1,15", "10000,0.85,0.1,15", "10000,0.85,2,40", "50000,0.5,1,15"})
  void eachPhaseChangesSomeTasksLoadByF(int keys, double skew, double f, int tasks) {
    ZipfSpec spec = new ZipfSpec(keys, skew, f, Duration.ofSeconds(1), 1);
    ZipfWorkload workload = new ZipfWorkload(spec, tasks);
    for (int phase = 1; phase <= 8; phase++) {
      double change = largestChange(workload, spec, tasks, phase);
      assertThat(change).isBetween(f - 1e-6, f * 1.1);
      assertThat(workload.fluctuation(phase)).isCloseTo(change, within(1e-6));
    }
  }

  @ParameterizedTest
  @CsvSource({"1000,0,15", "1000,0.85,1", "1,0.85,15", "3,0.85,100", "1000,0.1,2", "20,10,4"})
  void unreachableFEndsWithWhatCanBeReached(int keys, double skew, int tasks) {
    ZipfSpec spec = new ZipfSpec(keys, skew, 1000, Duration.ofSeconds(1), 1);
    ZipfWorkload workload = new ZipfWorkload(spec, tasks);
    for (int phase = 1; phase <= 4; phase++) {
      double change = largestChange(workload, spec, tasks, phase);
      assertThat(workload.fluctuation(phase)).isCloseTo(change, within(1e-6));
      assertThat(change > 1e-6).isEqualTo(skew > 0 && tasks > 1 && keys > 1);
      assertThat(Set.copyOf(ranking(workload, phase, keys))).hasSize(keys);
    }
  }

  @Test
  void phaseIsTheSameInWhateverOrderPhasesAreAskedFor() {
    ZipfWorkload shared = workload("keys=500,f=1");
    IntStream.of(5, 2, 7, 6, 0, 7, 3, 1, 4)
        .parallel()
        .forEach(
            phase ->
                assertThat(draw(shared.stream(phase), phase, 500))
                    .isEqualTo(draw(workload("keys=500,f=1").stream(phase), phase, 500)));
  }

  private static ZipfWorkload workload(String spec) {
    return new ZipfWorkload(ZipfSpec.parse(spec), 15);
  }

  private static List<String> draw(ZipfStream stream, int phase, int count) {
    return Stream.generate(() -> stream.next(phase)).limit(count).toList();
  }

  private static List<String> ranking(ZipfWorkload workload, int phase, int keys) {
    return IntStream.range(0, keys).mapToObj(rank -> workload.keyAt(phase, rank)).toList();
  }

  private static double[] shares(ZipfSpec spec) {
    double[] weights =
        IntStream.rangeClosed(1, spec.keys()).mapToDouble(r -> Math.pow(r, -spec.skew())).toArray();
    double total = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / total).toArray();
  }

  private static double largestChange(ZipfWorkload workload, ZipfSpec spec, int tasks, int phase) {
    Routing hash = Routing.initial(tasks);
    double[] shares = shares(spec);
    List<String> before = ranking(workload, phase - 1, spec.keys());
    List<String> after = ranking(workload, phase, spec.keys());
    double[] change = new double[tasks];
    for (int rank = 0; rank < spec.keys(); rank++) {
      change[hash.taskOf(Key.of(before.get(rank)))] -= shares[rank];
      change[hash.taskOf(Key.of(after.get(rank)))] += shares[rank];
    }
    return Arrays.stream(change).map(Math::abs).max().orElseThrow() * tasks;
  }
}
