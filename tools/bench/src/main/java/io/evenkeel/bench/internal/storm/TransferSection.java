package io.evenkeel.bench.internal.storm;

import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.harness.internal.run.RunStatistics;
import io.evenkeel.protocol.internal.message.OperatorId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A saturated count with 1 MB a key that doubles its tasks, and so moves half of its state. */
final class TransferSection {
  private static final int KEY_BYTES = 1_000_000;
  private static final int TUPLES_PER_KEY = 20;
  private static final int BEFORE = 8;
  private static final int AFTER = 16;
  private static final int WORKER_KEPT_SECONDS = 60;
  private static final Duration LONGEST = Duration.ofMinutes(3);

  /** The state, the half that moves once more until it is collected, and room for Storm. */
  private static final double HEAP_PER_STATE = 1.9;

  /**
   * One scale-out, from its first batch to its last.
   *
   * @param throughputRatio tuples a second meanwhile, over those before
   * @param heapBefore the bytes in use after a full collection
   * @param heapPeak the most that any collection left, which includes garbage that it passed over
   * @param controllerBytes all that the controller and the workers sent each other
   */
  record Course(
      long movedBytes,
      double seconds,
      double throughputRatio,
      long heapBefore,
      long heapPeak,
      long controllerBytes) {}

  /** A scale-out beside plain Storm, in bytes a second. */
  record Repeat(Course course, double speed, double plainSpeed) {}

  private TransferSection() {}

  static SectionResult measure(BenchRunner runner, int keys) {
    double heap = HEAP_PER_STATE * keys * KEY_BYTES;
    if (Runtime.getRuntime().maxMemory() < heap) {
      throw new FailureException(
          "transfer needs a heap of %s GB: see EVENKEEL_JAVA_OPTS".formatted(fixed(heap / 1e9, 1)));
    }
    BenchEffort effort = runner.effort();
    BenchWorkload workload =
        BenchWorkload.count("transfer", keys, 0, effort)
            .varied("transfer", AFTER, LONGEST.plus(effort.length()), 0)
            .withState(KEY_BYTES);
    List<Repeat> runs = new ArrayList<>();
    for (int repeat = 0; repeat < effort.repeats(); repeat++) {
      awaitFreeHeap(heap);
      Course course;
      try (CountingRelay relay = new CountingRelay(runner.controllerUrl())) {
        course =
            runner.driveVia(
                relay.url(),
                workload,
                GroupingPeer.LEAN,
                runner.balancing().activeTasks(BEFORE),
                repeat,
                live -> scale(live, relay, effort, keys));
      }
      runner.announce("transfer: plain Storm");
      runs.add(
          new Repeat(
              course,
              course.movedBytes() / course.seconds(),
              PlainTransfer.bytesPerSecond(effort.length().dividedBy(4))));
    }
    List<Course> courses = runs.stream().map(Repeat::course).toList();
    RepeatedFigure ratio = RepeatedFigure.of(courses, Course::throughputRatio);
    TextTable table =
        new TextTable("figure", "value")
            .row("MB moved", RepeatedFigure.of(courses, run -> run.movedBytes() / 1e6).text(0))
            .row("MB/s", RepeatedFigure.of(runs, run -> run.speed() / 1e6).text(0))
            .row(
                "MB/s of plain Storm",
                RepeatedFigure.of(runs, run -> run.plainSpeed() / 1e6).text(0))
            .row("throughput during over before", ratio.text(2))
            .row(
                "MB of heap before",
                RepeatedFigure.of(courses, run -> run.heapBefore() / 1e6).text(0))
            .row(
                "MB of heap at the peak",
                RepeatedFigure.of(courses, run -> run.heapPeak() / 1e6).text(0))
            .row(
                "kB to and from the controller",
                RepeatedFigure.of(courses, run -> run.controllerBytes() / 1e3).text(0));
    return new SectionResult(
        "A count at saturation of %s even keys with 1 MB each, which scales from 8 tasks to 16."
            .formatted(fixed(keys, 0)),
        List.of(
            TargetCheck.atLeast(
                "speed over plain Storm's",
                RepeatedFigure.of(runs, run -> run.speed() / run.plainSpeed()),
                1.0 / 3),
            TargetCheck.atLeast("throughput during over before", ratio, 0.8)),
        runs,
        table,
        List.of());
  }

  /** A timer of Storm's keeps an ended worker, and so its state, for up to a minute. */
  private static void awaitFreeHeap(double bytes) {
    Runtime heap = Runtime.getRuntime();
    for (int second = 0; second < WORKER_KEPT_SECONDS; second++) {
      System.gc();
      if (heap.maxMemory() - heap.totalMemory() + heap.freeMemory() >= bytes) {
        return;
      }
      LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
    }
  }

  private static Course scale(LiveRun live, CountingRelay relay, BenchEffort effort, int keys) {
    OperatorId id = live.operator();
    // By then every key has its state, and making it no longer slows the count.
    live.await(() -> live.run().sample().total() >= (long) TUPLES_PER_KEY * keys);
    try (HeapWatch heap = new HeapWatch()) {
      RunStatistics.Sample calm = live.run().sample();
      live.reach(live.run().elapsed().plus(effort.length().dividedBy(6)));
      double before = live.run().sample().since(calm).throughput();
      long moved = live.status(id).movedBytes();
      long relayed = relay.bytes();
      live.answer(live.actors().scale(id, AFTER));
      live.await(
          () ->
              live.status(id).phase() == OperatorStatus.Phase.MIGRATING
                  || live.status(id).tasks() == AFTER);
      RunStatistics.Sample first = live.run().sample();
      live.await(() -> live.status(id).work().scalingTo() == null);
      RunStatistics.Stretch during = live.run().sample().since(first);
      OperatorStatus after = live.status(id);
      Course course =
          new Course(
              after.movedBytes() - moved,
              during.seconds(),
              during.throughput() / before,
              heap.before(),
              heap.peak(),
              relay.bytes() - relayed);
      live.run().end();
      live.outcome();
      if (after.tasks() != AFTER || after.work().scalingTo() != null) {
        throw new FailureException(
            live.name() + " had not scaled after " + LONGEST.toSeconds() + " s");
      }
      return course;
    }
  }
}
