package io.evenkeel.bridge.internal.keyed;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.worker.TaskTimer;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/** Takes a {@link KeyTimer} over a task's keys, in slices, whenever the task may emit. */
final class TimerPasses implements TaskTimer {
  private static final long SLICE_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /** How soon to look again whether back pressure is over. */
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final KeyTimer timer;
  private final TaskMachine<?, Object> machine;
  private final int shards;
  private final BooleanSupplier mayEmit;
  private final TimeSource clock;
  private final int steps;
  private long begunMillis = Long.MIN_VALUE;
  private long outcomes;

  /** The next shard or bucket. */
  private int step;

  TimerPasses(
      KeyTimer timer,
      TaskMachine<?, Object> machine,
      int shards,
      BooleanSupplier mayEmit,
      TimeSource clock) {
    this.timer = timer;
    this.machine = machine;
    this.shards = shards;
    this.mayEmit = mayEmit;
    this.clock = clock;
    this.steps = shards > 0 ? shards : Buckets.COUNT;
    this.step = steps;
  }

  @Override
  public long delayNanos() {
    if (!machine.hasRouting()) {
      return Long.MAX_VALUE;
    }
    boolean due =
        step < steps || outcomes != machine.visits().outcomes() || begunMillis == Long.MIN_VALUE;
    long delay =
        due
            ? 0
            : TimeUnit.MILLISECONDS.toNanos(begunMillis + timer.periodMillis() - clock.millis());
    return mayEmit.getAsBoolean() ? delay : Math.max(delay, RETRY_NANOS);
  }

  @Override
  public void onTime() {
    if (step == steps) {
      long now = clock.millis();
      begunMillis = Math.max(begunMillis, now - now % timer.periodMillis());
      outcomes = machine.visits().outcomes();
      step = 0;
      timer.beginPass(begunMillis);
    }
    long begun = clock.nanos();
    long deadline = begun + SLICE_NANOS;
    do {
      if (shards > 0) {
        machine.visits().atKey((long) step++, timer::visit);
      } else {
        machine.visits().inBucket(step++, timer::visit);
      }
    } while (step < steps && clock.nanos() - deadline < 0 && mayEmit.getAsBoolean());
    machine.visits().onSpent(clock.nanos() - begun);
    if (step == steps) {
      timer.endPass();
    }
  }
}
