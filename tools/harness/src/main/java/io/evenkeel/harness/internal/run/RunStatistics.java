package io.evenkeel.harness.internal.run;

import io.evenkeel.harness.internal.topology.FeedProtocol;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** What the workers report during a run, and the figures that follow from it. */
public final class RunStatistics {
  private final long[] applied;
  private final int spoutTasks;
  private final long events;
  private final @Nullable Duration length;
  private final Histogram allLatencies = new Histogram(3);
  private final Histogram lateLatencies = new Histogram(3);
  private final Map<Object, Long> counts = new HashMap<>();
  private final Set<Integer> finished = new HashSet<>();
  private final LatencyRecorder timed = new LatencyRecorder();

  private final Set<Integer> spouts = new HashSet<>();
  private final Set<Object> split = new HashSet<>();
  private final List<Long> bySecond = new ArrayList<>();
  private int handingIn = -1;
  private long failed;
  private long scatteredKeys;
  private boolean ending;
  private @Nullable Sample start;
  private @Nullable Sample half;
  private @Nullable Sample end;

  /** The tuples that each task had applied at a moment. */
  public record Sample(long nanos, List<Long> applied) {
    public long total() {
      return applied.stream().mapToLong(Long::longValue).sum();
    }

    public Stretch since(Sample earlier) {
      return new Stretch(
          (nanos - earlier.nanos) / 1e9,
          IntStream.range(0, applied.size())
              .mapToObj(task -> applied.get(task) - earlier.applied.get(task))
              .toList());
    }
  }

  /** The tuples that each task applied over some time. */
  public record Stretch(double seconds, List<Long> loads) {
    /** Without the standby tasks, unless they did some of the work. */
    Stretch among(int active) {
      int end = loads.size();
      while (end > active && loads.get(end - 1) == 0) {
        end--;
      }
      return new Stretch(seconds, loads.subList(0, end));
    }

    public double throughput() {
      return seconds > 0 ? loads.stream().mapToLong(Long::longValue).sum() / seconds : 0;
    }

    public double imbalance() {
      double mean = loads.stream().mapToLong(Long::longValue).average().orElse(0);
      return mean > 0 ? Collections.max(loads) / mean : 1;
    }
  }

  /** A run with a length is halved by the clock, and any other by its events. */
  public RunStatistics(int spoutTasks, int tasks, long events, @Nullable Duration length) {
    this.spoutTasks = spoutTasks;
    this.applied = new long[tasks];
    this.events = events;
    this.length = length;
  }

  synchronized void add(FeedProtocol.Request request) {
    if (start == null && request.applied().values().stream().allMatch(more -> more == 0)) {
      half = sample();
    } else if (start == null) {
      // The last report of nothing is the nearest that is known to the true start.
      start = half != null ? half : sample();
      half = null;
    }
    spouts.addAll(request.spouts());
    split.addAll(request.split());
    closeSeconds();
    request.applied().forEach((task, more) -> applied[task] += more);
    request.timed().forEach(timed::add);
    failed += request.failed().size();
    for (int micros : request.latencyMicros()) {
      allLatencies.recordValue(micros);
      if (start != null && half != null && end == null) {
        lateLatencies.recordValue(micros);
      }
    }
    if (start != null && end == null) {
      double done = share();
      closeSeconds();
      end = done >= 1 ? sample() : null;
      half = half == null && done >= 0.5 && done < 1 ? sample() : half;
    }
    if (ending && request.results() != null) {
      add(request.results());
    }
  }

  /** Notes the total at the end of each second that has passed since the last report. */
  private void closeSeconds() {
    while (end == null && bySecond.size() < elapsed().toSeconds()) {
      bySecond.add(Arrays.stream(applied).sum());
    }
  }

  synchronized boolean hasAllSpouts() {
    return spouts.size() >= spoutTasks;
  }

  /** The tuples applied in each full second of the run. */
  synchronized List<Long> seconds() {
    return IntStream.range(
            0,
            (int) Math.min(bySecond.size(), length == null ? Long.MAX_VALUE : length.toSeconds()))
        .mapToObj(i -> bySecond.get(i) - (i == 0 ? 0 : bySecond.get(i - 1)))
        .toList();
  }

  synchronized RunResult.WholeRun wholeRun() {
    Sample last = end != null ? end : sample();
    List<Long> seconds = seconds();
    // The report that ends a run may come late, and the seconds after its length must not count.
    double throughput =
        length != null && length.equals(Duration.ofSeconds(seconds.size()))
            ? seconds.stream().mapToLong(Long::longValue).average().orElse(0)
            : last.since(start == null ? last : start).throughput();
    return new RunResult.WholeRun(
        throughput,
        seconds.stream().mapToDouble(Long::doubleValue).min().orElse(throughput),
        latency(allLatencies));
  }

  /** The time since the first tuple was applied. */
  synchronized Duration elapsed() {
    return start == null ? Duration.ZERO : Duration.ofNanos(System.nanoTime() - start.nanos());
  }

  /** How much of the run is over, from 0 to 1. */
  synchronized double share() {
    double share =
        length != null
            ? (double) elapsed().toNanos() / length.toNanos()
            : (double) Arrays.stream(applied).sum() / Math.max(1, events);
    return Math.min(1, share);
  }

  public synchronized Sample sample() {
    return new Sample(System.nanoTime(), Arrays.stream(applied).boxed().toList());
  }

  /** The second half; all of a run that was too short to have one. */
  synchronized Stretch secondHalf() {
    Sample last = end != null ? end : sample();
    return last.since(start == null ? last : half != null ? half : start);
  }

  synchronized RunResult.Latency lateLatency() {
    return latency(lateLatencies.getTotalCount() > 0 ? lateLatencies : allLatencies);
  }

  private static RunResult.Latency latency(Histogram micros) {
    return new RunResult.Latency(
        micros.getValueAtPercentile(50) / 1e3, micros.getValueAtPercentile(99) / 1e3);
  }

  synchronized List<FeedProtocol.Timed> timed() {
    return timed.all();
  }

  synchronized long failed() {
    return failed;
  }

  /** From now on a task's last state is final. Until now it was a worker's that Storm moved. */
  public synchronized void onEnding() {
    ending = true;
  }

  public synchronized boolean hasAllResults() {
    return finished.size() == handingIn;
  }

  /** The final state, summed over the tasks. */
  public synchronized Map<Object, Long> counts() {
    return counts;
  }

  /** How often a key ended with state on more than one task, which even a split key must not. */
  public synchronized long scatteredKeys() {
    return scatteredKeys;
  }

  /** How many keys have been split at some time, as the bolt saw it. */
  synchronized int keysEverSplit() {
    return split.size();
  }

  private void add(FeedProtocol.Results piece) {
    for (FeedProtocol.Result result : piece.results()) {
      scatteredKeys += counts.containsKey(result.key()) ? 1 : 0;
      counts.merge(result.key(), result.value(), Long::sum);
    }
    if (piece.last()) {
      handingIn = piece.tasks();
      finished.add(piece.task());
    }
  }
}
