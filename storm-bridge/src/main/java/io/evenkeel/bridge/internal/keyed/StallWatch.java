package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.task.TaskMachine;
import java.util.concurrent.TimeUnit;
import org.apache.storm.task.OutputCollector;
import org.slf4j.LoggerFactory;

/** Tells the worker's log and Storm's UI when a task's tuples wait for the controller. */
final class StallWatch {
  static final long PERIOD_MILLIS = 500;

  /** By then a batch that cannot have committed has been given up. */
  private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(2);

  private static final long COMPLAIN_NANOS = TimeUnit.SECONDS.toNanos(15);

  private final TaskMachine<?, ?> machine;
  private final WorkerRuntime runtime;
  private final OperatorContext site;
  private final int task;
  private final OutputCollector out;
  private long complainedNanos = System.nanoTime();
  private boolean stalled;

  StallWatch(
      TaskMachine<?, ?> machine,
      WorkerRuntime runtime,
      OperatorContext site,
      int task,
      OutputCollector out) {
    this.machine = machine;
    this.runtime = runtime;
    this.site = site;
    this.task = task;
    this.out = out;
  }

  void check() {
    long paused = machine.pausedNanos();

    boolean again = System.nanoTime() - complainedNanos >= COMPLAIN_NANOS;
    if (paused >= STALL_NANOS && (again || !stalled)) {
      complain(
          "Keys on task %d of '%s' have been paused for %d s, as only Evenkeel's controller can tell whether they have moved: %s. Nothing is lost, and other keys flow until %,d tuples wait"
              .formatted(
                  task,
                  site.operator().name(),
                  TimeUnit.NANOSECONDS.toSeconds(paused),
                  runtime
                      .linkProblem()
                      .orElse("it is connected, but waits for its journal or for a worker"),
                  site.spec().settings().limits().heldTuples()));
    } else if (machine.awaitsRouting() && again) {
      complain(
          "'%s' handles no tuple until Evenkeel's controller has sent its routing: %s"
              .formatted(
                  site.operator().name(),
                  runtime.linkProblem().orElse("it waits for all workers to connect")));
    } else if (stalled && paused == 0) {
      LoggerFactory.getLogger(StallWatch.class)
          .info("The paused keys on task {} of '{}' flow again", task, site.operator().name());
    }
    stalled = paused >= STALL_NANOS;
  }

  /** Storm logs it too. */
  private void complain(String message) {
    complainedNanos = System.nanoTime();
    out.reportError(new IllegalStateException(message));
  }
}
