package io.evenkeel.bench.internal.planner;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.dataformat.cbor.databind.CBORMapper;
import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.snapshot.KeySnapshot;
import io.evenkeel.sim.internal.snapshot.PlanScore;
import io.evenkeel.sim.internal.snapshot.ReplannedSnapshot;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * How good lean's and Mixed's plans are for one kind of snapshot, over seeds.
 *
 * @param estimateError the worst of lean's, as a share of the mean load
 */
public record PlannerQuality(
    ZipfSnapshot of, int seeds, Tally lean, Tally mixed, double estimateError) {
  /**
   * One algorithm's plans.
   *
   * @param balanced how many were balanced with a table that fits
   * @param timesBound the median of the state moved over the lower bound
   */
  record Tally(long balanced, double timesBound, int largestTable) {
    static Tally of(List<PlanScore> scores) {
      double[] ratios =
          scores.stream()
              .mapToDouble(
                  score -> score.lowerBound() == 0 ? 1 : score.movedState() / score.lowerBound())
              .sorted()
              .toArray();
      return new Tally(
          scores.stream().filter(score -> score.balanced() && score.tableFits()).count(),
          (ratios[ratios.length / 2] + ratios[(ratios.length - 1) / 2]) / 2,
          scores.stream().mapToInt(PlanScore::tableSize).max().orElseThrow());
    }
  }

  public static PlannerQuality measure(ZipfSnapshot kind, int seeds) {
    List<PlanScore> lean = new ArrayList<>();
    List<PlanScore> mixed = new ArrayList<>();
    for (int seed = 1; seed <= seeds; seed++) {
      KeySnapshot snapshot = kind.generate(seed);
      lean.add(score(snapshot, Algorithm.LEAN));
      mixed.add(score(snapshot, Algorithm.MIXED));
    }
    double error = lean.stream().mapToDouble(PlanScore::estimateError).max().orElseThrow();
    return new PlannerQuality(kind, seeds, Tally.of(lean), Tally.of(mixed), error);
  }

  private static PlanScore score(KeySnapshot snapshot, Algorithm algorithm) {
    return new ReplannedSnapshot(snapshot, PlanSettings.DEFAULTS.withAlgorithm(algorithm)).score();
  }

  /** The report of one task that has every bucket, with costs in nanoseconds and state in bytes. */
  public static int reportBytes(int keys) {
    SplittableRandom random = new SplittableRandom(1);
    KeySnapshot snapshot = new KeySnapshot(1);
    for (int i = 0; i < keys; i++) {
      double nanos = Math.rint(20_000 * Math.exp(2 * random.nextGaussian()));
      double bytes = Math.ceil(300 * Math.exp(2 * random.nextGaussian()));
      snapshot.add(
          "https://example.org/catalogue/item/" + i, nanos, bytes, 0, 0, i % Buckets.COUNT);
    }
    try {
      return new CBORMapper()
          .writeValueAsBytes(snapshot.summarise(PlanSettings.DEFAULTS.degree()).get(0).report())
          .length;
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
