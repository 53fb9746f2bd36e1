package io.evenkeel.cli.internal.bench;

import io.evenkeel.cli.internal.FailureException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs {@link PlannerBenchmark} under JMH, each case in a JVM of its own. */
record PlannerTimes(int iterations, Duration iteration) {
  /**
   * One thing to time.
   *
   * @param step a method of {@link PlannerBenchmark}
   */
  record Case(String step, String algorithm, int degree, int keys, int tasks) {}

  /** The median iteration's time for one run of the step, and the memory that a run allocates. */
  record Timing(Case of, double millis, double allocatedMegabytes) {}

  Timing measure(Case what) {
    TimeValue time = TimeValue.milliseconds(iteration.toMillis());
    Options options =
        new OptionsBuilder()
            .include(PlannerBenchmark.class.getName() + "." + what.step() + "$")
            .param("algorithm", what.algorithm())
            .param("degree", String.valueOf(what.degree()))
            .param("keys", String.valueOf(what.keys()))
            .param("tasks", String.valueOf(what.tasks()))
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.MILLISECONDS)
            .warmupIterations(iterations)
            .warmupTime(time)
            .measurementIterations(iterations)
            .measurementTime(time)
            .forks(1)
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT)
            .build();
    try {
      RunResult result = new Runner(options).runSingle();
      Result<?> allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
      if (allocated == null) {
        throw new FailureException("this JVM does not tell how much memory it allocates");
      }
      return new Timing(
          what,
          result.getPrimaryResult().getStatistics().getPercentile(50),
          allocated.getScore() / 1e6);
    } catch (RunnerException e) {
      throw new FailureException("JMH failed on " + what + ": " + e.getMessage(), e);
    }
  }
}
