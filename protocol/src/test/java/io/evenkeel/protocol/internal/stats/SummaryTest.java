package io.evenkeel.protocol.internal.stats;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import io.evenkeel.protocol.internal.key.Buckets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class SummaryTest {
  private static final ObjectMapper CBOR = new CBORMapper();
  private static final TaskActivity ACTIVITY = new TaskActivity(7, 100, 5e8, 0.5);

  private double load;

  /** Nanoseconds and bytes over many orders of magnitude, on task 300, with long names. */
  private TaskSummary summary(int keys, int entries) {
    SplittableRandom random = new SplittableRandom(1);
    KeySample sample = new KeySample(300, keys);
    for (int i = 0; i < keys; i++) {
      double cost = 2e4 * Math.exp(2 * random.nextGaussian());
      double state = Math.ceil(300 * Math.exp(2.5 * random.nextGaussian()));
      int home = i < entries ? i % 256 : 300;
      sample.add(
          "https://example.org/a/rather/long/path/" + i, i % Buckets.COUNT, home, cost, state);
      load += cost;
    }
    return TaskSummary.of(sample, ACTIVITY, 8);
  }

  @Test
  void millionKeysAndAFullTableFitIn64Kilobytes() throws IOException {
    LoadReport report = summary(1_000_000, 3000).report();
    assertThat(CBOR.writeValueAsBytes(report).length).isLessThan(64_000);
    assertThat(report.buckets()).hasSize(Buckets.COUNT);
    assertThat(report.keys()).isEqualTo(1_000_000);
    assertThat(report.expectedLoad()).isCloseTo(load, withinPercentage(1e-4));
  }

  @Test
  void entriesWhoseNamesDoNotFitKeepTheirHomes() {
    LoadReport report = summary(2560, 2560).report();
    int[] keysByHome = new int[256];
    report.named().forEach(key -> keysByHome[key.home()]++);
    report.vectors().forEach(vector -> keysByHome[vector.home()] += vector.count());

    assertThat(report.vectors()).isNotEmpty();
    assertThat(keysByHome).containsOnly(10);
  }

  @Test
  void reportArrivesEqualToTheOneSent() throws IOException {
    LoadReport report = summary(5000, 20).report();
    assertThat(report.named()).hasSize(128 + 20);
    assertThat(CBOR.readValue(CBOR.writeValueAsBytes(report), LoadReport.class)).isEqualTo(report);
  }

  @Test
  void namedKeysAreDistinctAndCostWhatWasPlanned() throws IOException {
    TaskSummary summary = summary(20_000, 0);
    List<KeyVector> moves = new ArrayList<>();
    for (KeyVector v : summary.report().vectors()) {
      for (int to = 0; to < 2 && v.count() >= 3; to++) {
        KeyVector move = new KeyVector(to, v.task(), v.home(), v.cost(), v.state(), v.count() / 3);
        moves.add(CBOR.readValue(CBOR.writeValueAsBytes(move), KeyVector.class));
      }
    }
    List<PlannedKey> keys = summary.name(moves);
    assertThat(keys.stream().map(key -> key.move().key()).distinct())
        .hasSize(moves.stream().mapToInt(KeyVector::count).sum());
    assertThat(keys.stream().mapToDouble(PlannedKey::cost).sum())
        .isCloseTo(
            moves.stream().mapToDouble(v -> v.cost() * v.count()).sum(), withinPercentage(0.1));
  }

  @Test
  void vectorsOfOtherTasksAreIgnoredAndUnknownOnesRefused() {
    TaskSummary summary = summary(1000, 0);
    assertThat(summary.name(List.of(new KeyVector(300, 1, 1, 4, 4, 2)))).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> summary.name(List.of(new KeyVector(1, 300, 300, 4, 4, 2))))
        .withMessageContaining("did not report");
  }
}
