package io.evenkeel.bench.internal.planner;

import io.evenkeel.bench.internal.jmh.JmhRunner;
import java.time.Duration;
import java.util.Map;

/** Runs {@link PlannerBenchmark} under JMH, each case in a JVM of its own. */
public record PlannerTimes(int iterations, Duration iteration) {
  /**
   * One thing to time.
   *
   * @param step a method of {@link PlannerBenchmark}
   */
  public record Case(String step, String algorithm, int degree, int keys, int tasks) {}

  /** The median iteration's time for one run of the step, and the memory that a run allocates. */
  public record Timing(Case of, double millis, double allocatedMegabytes) {}

  public Timing measure(Case what) {
    Map<String, ?> parameters =
        Map.of(
            "algorithm",
            what.algorithm(),
            "degree",
            what.degree(),
            "keys",
            what.keys(),
            "tasks",
            what.tasks());
    JmhRunner.Cost cost =
        new JmhRunner(iterations, iteration)
            .measure(PlannerBenchmark.class, what.step(), parameters);
    return new Timing(what, cost.nanos() / 1e6, cost.bytes() / 1e6);
  }
}
