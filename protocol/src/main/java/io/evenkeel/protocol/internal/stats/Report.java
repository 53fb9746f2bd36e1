package io.evenkeel.protocol.internal.stats;

import java.util.List;

/**
 * One task's statistics for one interval. Each key is either named or in one vector, and the
 * buckets sum the same keys as the vectors do.
 *
 * @param variance how far the task's load strays from the expected by chance, squared
 * @param named the table's entries on this task, and its heaviest keys
 */
public record Report(
    int task,
    Activity activity,
    double variance,
    List<KeyLoad> named,
    List<KeyVector> vectors,
    List<BucketLoad> buckets) {

  /** The load that the task's keys are expected to bring in the next interval. */
  public double expectedLoad() {
    return named.stream().mapToDouble(KeyLoad::cost).sum()
        + vectors.stream().mapToDouble(vector -> vector.cost() * vector.count()).sum();
  }

  public double state() {
    return named.stream().mapToDouble(KeyLoad::state).sum()
        + vectors.stream().mapToDouble(vector -> vector.state() * vector.count()).sum();
  }

  public long keys() {
    return named.size() + vectors.stream().mapToLong(KeyVector::count).sum();
  }
}
