package io.evenkeel.bench.internal.planner;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.sim.internal.snapshot.KeySnapshot;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * One interval of the paper's default workload, on a random hash.
 *
 * @param spread the deviation of the logarithm of a key's state per cost
 * @param buckets whether homes can change
 */
public record ZipfSnapshot(int keys, int tasks, double spread, boolean buckets) {
  private static final double SKEW = 0.85;
  private static final double EVENTS = 5.4e6;
  private static final int WINDOW = 5;

  KeySnapshot generate(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    // More keys get more events, or nearly all would cost 1 and leave nothing to balance.
    double events = EVENTS * Math.max(1, keys / 1e6);
    double top = events / IntStream.rangeClosed(1, keys).mapToDouble(r -> Math.pow(r, -SKEW)).sum();
    int[] homes = Buckets.homes(tasks);
    KeySnapshot snapshot = new KeySnapshot(tasks);
    for (int rank = 1; rank <= keys; rank++) {
      double cost = Math.max(1, Math.floor(top * Math.pow(rank, -SKEW) + random.nextDouble()));
      double state =
          Math.max(1, Math.rint(WINDOW * cost * Math.exp(spread * random.nextGaussian())));
      int bucket = random.nextInt(Buckets.COUNT);
      int home = homes[bucket];
      snapshot.add("k" + rank, cost, state, home, home, buckets ? bucket : KeySample.FIXED_HOME);
    }
    return snapshot;
  }
}
