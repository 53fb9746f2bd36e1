package io.evenkeel.cli.internal.bench.storm;

import io.evenkeel.cli.internal.Amounts;
import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.Surroundings;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.worker.Ticker;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.ref.Reference;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;

/** One task with very many live keys: how long reporting keeps it from tuples, and its memory. */
final class ManyKeys implements Ticker {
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

  private ManyKeys() {}

  static Finding measure(Arena arena, int count) {
    arena.announce("keys: one task with " + Amounts.count(count, "key"));
    List<String> keys = IntStream.range(0, count).mapToObj(key -> "k" + key).toList();
    List<Cost> runs =
        IntStream.range(0, arena.effort().repeats())
            .mapToObj(i -> new ManyKeys().run(keys))
            .toList();
    Spread stall = Spread.of(runs, Cost::stallMillis);
    Spread bytes = Spread.of(runs, Cost::bytesPerKey);
    return new Finding(
        "One task, without Storm, with %s that are all live in each of %d intervals."
            .formatted(Amounts.count(count, "key"), INTERVALS),
        List.of(
            Target.atMost("longest stall by reporting, ms", stall, 20),
            Target.atMost("bytes a key", bytes, 100)),
        runs,
        new TextTable("figure", "value")
            .row("longest stall, ms", stall.text(1))
            .row("longest by processor time, ms", Spread.of(runs, Cost::ownMillis).text(1))
            .row("all stalls of an interval, ms", Spread.of(runs, Cost::sweepMillis).text(0))
            .row("bytes a key, beyond itself and its state", bytes.text(1)),
        List.of());
  }

  @Override
  public long millis() {
    return nowMillis;
  }

  @Override
  public long nanos() {
    return System.nanoTime();
  }

  private Cost run(List<String> keys) {
    ExecutorService background = Executors.newSingleThreadExecutor();
    long empty = liveHeap();
    TaskMachine<Object, Long> machine =
        BareTask.machine(Routing.initial(1), new Surroundings(this, report -> {}, background));
    try {
      for (int interval = 0; interval < INTERVALS; interval++) {
        keys.forEach(machine::onTuple);
        nowMillis = machine.dueMillis();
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
    while (machine.dueMillis() <= nowMillis) {
      long begun = System.nanoTime();
      long ownBegun = threads.getCurrentThreadCpuTime();
      machine.onTime();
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
