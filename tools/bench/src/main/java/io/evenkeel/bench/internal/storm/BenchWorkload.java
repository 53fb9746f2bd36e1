package io.evenkeel.bench.internal.storm;

import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.workload.Q5Job;
import io.evenkeel.harness.internal.workload.SelfJoinJob;
import io.evenkeel.harness.internal.workload.TpchSource;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.time.Duration;
import java.util.Map;
import java.util.function.Function;
import java.util.function.LongFunction;
import org.apache.storm.Config;

/**
 * What every peer of a comparison is given.
 *
 * @param name tells workloads apart
 * @param stream makes the rows from a seed
 * @param rate the tuples offered each second; 0 saturates
 * @param settings for Storm
 */
record BenchWorkload(
    String name,
    Function<GroupingPeer, Job> job,
    LongFunction<RowSupplier> stream,
    int tasks,
    Duration cost,
    Duration length,
    double rate,
    Map<String, Object> settings) {
  static final int KEYS = 10_000;
  static final int TASKS = 15;

  private static final double SKEW = 0.85;
  private static final Duration COST = Duration.ofMillis(1);
  private static final long JOIN_WINDOW = 25_000;
  private static final double Q5_SCALE = 0.1;

  /** The first join has four rows in five, and its tasks each take a thousand a second. */
  private static final double Q5_ROWS_PER_MILLI = TASKS / 0.8;

  BenchWorkload(
      String name,
      Function<GroupingPeer, Job> job,
      LongFunction<RowSupplier> stream,
      int tasks,
      Duration cost,
      Duration length) {
    this(name, job, stream, tasks, cost, length, 0, Map.of());
  }

  static BenchWorkload steady(BenchEffort effort) {
    return new BenchWorkload(
        "steady", GroupingPeer::counting, zipf(SKEW, 0, effort), TASKS, COST, effort.length());
  }

  /** The steady count with no skew. */
  static BenchWorkload even(BenchEffort effort) {
    return new BenchWorkload(
        "even", GroupingPeer::counting, zipf(0, 0, effort), TASKS, COST, effort.length());
  }

  static BenchWorkload drift(BenchEffort effort) {
    Duration length = effort.lengthWithDrift();
    return new BenchWorkload(
        "drift", GroupingPeer::counting, zipf(SKEW, 1, effort), TASKS, COST, length);
  }

  static BenchWorkload selfJoin(BenchEffort effort) {
    Job job = new SelfJoinJob(JOIN_WINDOW);
    return new BenchWorkload(
        "selfjoin", peer -> job, zipf(SKEW, 0, effort), TASKS, COST, effort.length());
  }

  static BenchWorkload q5(BenchEffort effort) {
    long rows =
        (long) (effort.intervals(BenchEffort.INTERVALS_PER_SHIFT).toMillis() * Q5_ROWS_PER_MILLI);
    return new BenchWorkload(
            "q5",
            peer -> new Q5Job(JOIN_WINDOW),
            seed -> new TpchSource(new TpchSource.Spec(Q5_SCALE, rows, TASKS, seed), true),
            TASKS,
            COST,
            effort.lengthWithDrift())
        .withoutPolling();
  }

  static BenchWorkload uniform(BenchEffort effort) {
    Job job = UniformCount.of(KEYS);
    return new BenchWorkload(
        "uniform", peer -> job, UniformCount::seeds, 2, Duration.ZERO, effort.length());
  }

  BenchWorkload varied(String newName, int newTasks, Duration newLength, double newRate) {
    return new BenchWorkload(newName, job, stream, newTasks, cost, newLength, newRate, settings);
  }

  BenchWorkload at(double newRate) {
    return varied(name + "-latency", tasks, length, newRate);
  }

  /** Idle tasks sleep at once. Polling, they would take the few cores from those with work. */
  BenchWorkload withoutPolling() {
    return new BenchWorkload(
        name,
        job,
        stream,
        tasks,
        cost,
        length,
        rate,
        Map.of(Config.TOPOLOGY_BOLT_WAIT_PROGRESSIVE_LEVEL2_COUNT, 0));
  }

  BenchWorkload warmUp() {
    return varied(name + "-warm-up", tasks, Duration.ofSeconds(2), rate);
  }

  private static LongFunction<RowSupplier> zipf(
      double skew, double fluctuation, BenchEffort effort) {
    Duration every = effort.intervals(BenchEffort.INTERVALS_PER_SHIFT);
    return seed -> new ZipfSource(new ZipfSpec(KEYS, skew, fluctuation, every, seed), TASKS);
  }
}
