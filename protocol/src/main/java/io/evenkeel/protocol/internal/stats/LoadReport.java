package io.evenkeel.protocol.internal.stats;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One task's statistics for one interval. Each key is named, in one vector, or passing. The buckets
 * sum the unnamed keys again, but for those in the table.
 *
 * @param variance how far the task's load strays from the expected by chance, squared
 * @param named the task's heaviest keys, and the table's entries on it, as far as their names fit
 * @param basis absent where the costs are certain, and from older workers
 */
public record LoadReport(
    int task,
    TaskActivity activity,
    double variance,
    List<KeyLoad> named,
    List<KeyVector> vectors,
    List<BucketLoad> buckets,
    TransientKeyLoad passing,
    @Nullable ForecastBasis basis) {

  /** A report as messages carry it, with its three lists packed. */
  public record Form(
      int task,
      TaskActivity activity,
      double variance,
      TransientKeyLoad passing,
      PackedReport lists,
      @Nullable ForecastBasis basis) {}

  public LoadReport(
      int task,
      TaskActivity activity,
      double variance,
      List<KeyLoad> named,
      List<KeyVector> vectors,
      List<BucketLoad> buckets) {
    this(task, activity, variance, named, vectors, buckets, TransientKeyLoad.NONE, null);
  }

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  public static LoadReport of(Form form) {
    PackedReport lists = form.lists();
    return new LoadReport(
        form.task(),
        form.activity(),
        form.variance(),
        lists.named(),
        lists.vectors(),
        lists.buckets(),
        form.passing(),
        form.basis());
  }

  @JsonValue
  public Form form() {
    return new Form(
        task, activity, variance, passing, new PackedReport(named, vectors, buckets), basis);
  }

  /** The load that the task's keys are expected to bring in the next interval. */
  public double expectedLoad() {
    double load = passing.cost();
    for (KeyLoad key : named) {
      load += key.cost();
    }
    for (KeyVector vector : vectors) {
      load += vector.cost() * vector.count();
    }
    return load;
  }

  public double state() {
    return named.stream().mapToDouble(KeyLoad::state).sum()
        + vectors.stream().mapToDouble(vector -> vector.state() * vector.count()).sum()
        + passing.state();
  }

  public long keys() {
    return named.size() + vectors.stream().mapToLong(KeyVector::count).sum() + passing.keys();
  }
}
