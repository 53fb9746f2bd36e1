package io.evenkeel.bench.internal.planner;

import io.evenkeel.planner.internal.Planner;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import io.evenkeel.sim.internal.snapshot.KeySnapshot;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** What JMH times. It subclasses this, which is why all is public and nothing final. */
@State(Scope.Benchmark)
public class PlannerBenchmark {
  @Param("1000000")
  public int keys;

  @Param("15")
  public int tasks;

  @Param("lean")
  public String algorithm = "";

  @Param("8")
  public int degree;

  private KeySnapshot snapshot = new KeySnapshot(0);
  private List<LoadReport> reports = List.of();
  private PlanSettings settings = PlanSettings.DEFAULTS;

  @Setup
  public void generate() {
    settings = PlanSettings.DEFAULTS.withAlgorithm(Algorithm.named(algorithm));
    snapshot = new ZipfSnapshot(keys, tasks, 0.5, true).generate(1);
    reports = summarise().stream().map(TaskSummary::report).toList();
  }

  /** The controller's part. */
  @Benchmark
  public Planner.Outcome plan() {
    return Planner.plan(reports, settings);
  }

  /** The part of all tasks together, which in a topology work side by side. */
  @Benchmark
  public List<TaskSummary> summarise() {
    return snapshot.summarise(degree);
  }
}
