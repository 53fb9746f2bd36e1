package io.evenkeel.bench.internal.storm;

import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.workload.GeneratedKeys;
import io.evenkeel.harness.internal.workload.Q5Job;
import io.evenkeel.harness.internal.workload.SelfJoinJob;
import io.evenkeel.harness.internal.workload.ShiftingSource;
import io.evenkeel.harness.internal.workload.TpchSource;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongFunction;

/**
 * What every peer of a comparison is given.
 *
 * @param name tells workloads apart
 * @param stream makes the rows from a seed
 * @param stateBytes the ballast in each key's state
 */
record BenchWorkload(
    String name,
    Function<GroupingPeer, Job> job,
    LongFunction<? extends RowSupplier> stream,
    int tasks,
    Duration cost,
    Duration length,
    int stateBytes,
    Traffic traffic) {
  static final int KEYS = 10_000;
  static final int TASKS = 15;
  private static final double SKEW = 0.85;
  private static final Duration COST = Duration.ofMillis(1);
  private static final long JOIN_WINDOW = 25_000;
  private static final double Q5_SCALE = 0.1;

  /** The first join has four rows in five, and its tasks each take a thousand a second. */
  private static final double Q5_ROWS_PER_MILLI = TASKS / 0.8;

  /**
   * How tuples are offered and carried.
   *
   * @param rate the tuples offered each second; 0 saturates
   * @param polling whether idle tasks poll, as is Storm's default, or sleep at once
   */
  record Traffic(double rate, boolean acked, boolean polling, boolean exactlyOnce) {}

  BenchWorkload(
      String name,
      Function<GroupingPeer, Job> job,
      LongFunction<? extends RowSupplier> stream,
      int tasks,
      Duration cost,
      Duration length) {
    this(name, job, stream, tasks, cost, length, 0, new Traffic(0, true, true, false));
  }

  /** A count of Zipf keys whose frequencies stay. */
  static BenchWorkload count(String name, int keys, double skew, BenchEffort effort) {
    return new BenchWorkload(
        name, GroupingPeer::counting, zipf(keys, skew, 0, effort), TASKS, COST, effort.length());
  }

  static BenchWorkload steady(BenchEffort effort) {
    return count("steady", KEYS, SKEW, effort);
  }

  /** The steady count with no skew. */
  static BenchWorkload even(BenchEffort effort) {
    return count("even", KEYS, 0, effort);
  }

  /** The steady count, with a share of its tuples on the empty key. */
  static BenchWorkload emptyKey(double share, BenchEffort effort) {
    LongFunction<GeneratedKeys> rest = zipf(KEYS, SKEW, 0, effort);
    return new BenchWorkload(
        "empty",
        GroupingPeer::counting,
        seed -> rest.apply(seed).withHotKey("", share, seed),
        TASKS,
        COST,
        effort.length());
  }

  static BenchWorkload drift(BenchEffort effort) {
    return new BenchWorkload(
        "drift", GroupingPeer::counting, zipf(KEYS, SKEW, 1, effort), TASKS, COST, effort.length());
  }

  static BenchWorkload shift(BenchEffort effort) {
    return shift(KEYS, SKEW, effort);
  }

  /** A count of Zipf keys whose ranks are drawn anew at each shift. */
  static BenchWorkload shift(int keys, double skew, BenchEffort effort) {
    return new BenchWorkload(
        "shift",
        GroupingPeer::counting,
        seed -> new ShiftingSource(new ZipfSpec(keys, skew, 0, effort.shiftPeriod(), seed)),
        TASKS,
        COST,
        effort.length());
  }

  static BenchWorkload selfJoin(BenchEffort effort) {
    Job job = new SelfJoinJob(JOIN_WINDOW);
    return new BenchWorkload(
        "selfjoin", peer -> job, zipf(KEYS, SKEW, 0, effort), TASKS, COST, effort.length());
  }

  static BenchWorkload q5(BenchEffort effort) {
    long rows = (long) (effort.shiftPeriod().toMillis() * Q5_ROWS_PER_MILLI);
    return new BenchWorkload(
            "q5",
            peer -> new Q5Job(JOIN_WINDOW),
            seed -> new TpchSource(new TpchSource.Spec(Q5_SCALE, rows, TASKS, seed), true),
            TASKS,
            COST,
            effort.length())
        .withoutPolling();
  }

  static BenchWorkload uniform(BenchEffort effort) {
    return uniform("uniform", UniformCount.of(KEYS, false), effort);
  }

  /** The uniform count as an ordinary bolt with keyed fields. */
  static BenchWorkload ordinary(BenchEffort effort) {
    return uniform("ordinary", UniformCount.of(KEYS, true), effort);
  }

  private static BenchWorkload uniform(String name, Job job, BenchEffort effort) {
    return new BenchWorkload(
        name, peer -> job, UniformCount::seeds, 2, Duration.ZERO, effort.length());
  }

  BenchWorkload varied(String newName, int newTasks, Duration newLength, double rate) {
    return new BenchWorkload(
        newName,
        job,
        stream,
        newTasks,
        cost,
        newLength,
        stateBytes,
        new Traffic(rate, traffic.acked(), traffic.polling(), traffic.exactlyOnce()));
  }

  BenchWorkload named(String newName) {
    return varied(newName, tasks, length, traffic.rate());
  }

  BenchWorkload at(double rate) {
    return varied(name + "-latency", tasks, length, rate);
  }

  BenchWorkload withState(int bytes) {
    return new BenchWorkload(name + "-" + bytes, job, stream, tasks, cost, length, bytes, traffic);
  }

  /** Idle tasks sleep at once. Polling, they would take the few cores from those with work. */
  BenchWorkload withoutPolling() {
    return with(new Traffic(traffic.rate(), traffic.acked(), false, traffic.exactlyOnce()));
  }

  BenchWorkload withoutAcking() {
    return with(new Traffic(traffic.rate(), false, traffic.polling(), false));
  }

  BenchWorkload exactlyOnce() {
    return with(new Traffic(traffic.rate(), true, traffic.polling(), true));
  }

  BenchWorkload warmUp(Duration most) {
    return varied(name + "-warm-up", tasks, Collections.min(List.of(most, length)), traffic.rate());
  }

  private BenchWorkload with(Traffic changed) {
    return new BenchWorkload(name, job, stream, tasks, cost, length, stateBytes, changed);
  }

  private static LongFunction<GeneratedKeys> zipf(
      int keys, double skew, double fluctuation, BenchEffort effort) {
    return seed ->
        new ZipfSource(new ZipfSpec(keys, skew, fluctuation, effort.shiftPeriod(), seed), TASKS);
  }
}
