package io.evenkeel.bench.internal.storm;

import io.evenkeel.common.internal.console.AmountFormats;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.ref.Reference;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/** One task with very many live keys: how long reporting keeps it from tuples, and its memory. */
final class ManyKeysSection implements TimeSource {
  private static final int INTERVALS = 5;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private long nowMillis;
  private long longestNanos;
  private long longestOwnNanos;
  private long totalNanos;

  /**
   * One run.
   *
   * @param stallMillis the longest slice of reporting, with any garbage collection in it
   * @param ownMillis the longest by the thread's own processor time
   * @param sweepMillis all slices of one interval
   * @param bytesPerKey the heap that the task keeps, beyond the keys' own objects and their state
   */
  record Cost(double stallMillis, double ownMillis, double sweepMillis, double bytesPerKey) {}

  private ManyKeysSection() {}

  static SectionResult measure(BenchRunner runner, int count) {
    runner.announce("keys: one task with " + AmountFormats.count(count, "key"));
    List<String> keys = IntStream.range(0, count).mapToObj(key -> "k" + key).toList();
    List<Cost> runs =
        IntStream.range(0, runner.effort().repeats())
            .mapToObj(i -> new ManyKeysSection().run(keys))
            .toList();
    RepeatedFigure stall = RepeatedFigure.of(runs, Cost::stallMillis);
    RepeatedFigure bytes = RepeatedFigure.of(runs, Cost::bytesPerKey);
    return new SectionResult(
        "One task, without Storm, with %s that are all live in each of %d intervals."
            .formatted(AmountFormats.count(count, "key"), INTERVALS),
        List.of(
            TargetCheck.atMost("longest stall by reporting, ms", stall, 20),
            TargetCheck.atMost("bytes a key", bytes, 100)),
        runs,
        new TextTable("figure", "value")
            .row("longest stall, ms", stall.text(1))
            .row("longest by processor time, ms", RepeatedFigure.of(runs, Cost::ownMillis).text(1))
            .row(
                "all stalls of an interval, ms", RepeatedFigure.of(runs, Cost::sweepMillis).text(0))
            .row("bytes a key, beyond itself and its state", bytes.text(1)),
        List.of());
  }

  @Override
  public long millis() {
    return nowMillis;
  }

  @Override
  public long nanos() {
    return System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(nowMillis);
  }

  private Cost run(List<String> keys) {
    ExecutorService background = Executors.newSingleThreadExecutor();
    long empty = liveHeap();
    TaskMachine<Object, Long> machine = BareTask.machine(Routing.initial(1), this, background);
    try {
      for (int interval = 0; interval < INTERVALS; interval++) {
        keys.forEach(key -> machine.onTuple(key, true));
        nowMillis += OperatorSettings.DEFAULTS.intervalMillis();
        report(machine);
        CompletableFuture.runAsync(() -> {}, background).join();
      }
      double bytes = (double) (liveHeap() - empty) / keys.size();
      return new Cost(
          longestNanos / 1e6, longestOwnNanos / 1e6, totalNanos / 1e6 / INTERVALS, bytes);
    } finally {
      Reference.reachabilityFence(machine);
      background.shutdown();
    }
  }

  private void report(TaskMachine<Object, Long> machine) {
    while (machine.delayNanos(true) <= 0) {
      long begun = System.nanoTime();
      long ownBegun = threads.getCurrentThreadCpuTime();
      machine.onTime(true);
      longestOwnNanos = Math.max(longestOwnNanos, threads.getCurrentThreadCpuTime() - ownBegun);
      long nanos = System.nanoTime() - begun;
      longestNanos = Math.max(longestNanos, nanos);
      totalNanos += nanos;
    }
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
