package io.evenkeel.bench.internal.jmh;

import io.evenkeel.common.internal.console.FailureException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs one method under JMH, in a JVM of its own. */
public record JmhRunner(int iterations, Duration iteration) {
  /** The median iteration's time for one call, and the memory that a call allocates. */
  public record Cost(double nanos, double bytes) {}

  public Cost measure(Class<?> benchmark, String method, Map<String, ?> parameters) {
    TimeValue time = TimeValue.milliseconds(iteration.toMillis());
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(benchmark.getName() + "." + method + "$")
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .warmupIterations(iterations)
            .warmupTime(time)
            .measurementIterations(iterations)
            .measurementTime(time)
            .forks(1)
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);
    parameters.forEach((name, value) -> options.param(name, value.toString()));
    try {
      RunResult result = new Runner(options.build()).runSingle();
      Result<?> allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
      if (allocated == null) {
        throw new FailureException("this JVM does not tell how much memory it allocates");
      }
      return new Cost(
          result.getPrimaryResult().getStatistics().getPercentile(50), allocated.getScore());
    } catch (RunnerException e) {
      throw new FailureException(
          "JMH failed on " + method + " with " + parameters + ": " + e.getMessage(), e);
    }
  }
}
