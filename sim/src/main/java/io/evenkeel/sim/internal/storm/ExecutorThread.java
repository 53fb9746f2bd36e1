package io.evenkeel.sim.internal.storm;

import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Set;

/**
 * An executor's thread, with its receive queue and its pending emits. An emit that meets back
 * pressure is kept, as are all after it, until the thread is back in Storm's loop.
 */
public abstract class ExecutorThread {
  private static final long BACK_PRESSURE_CHECK_MILLIS = 50;

  final WorkerTransfer worker;
  final StormContext storm;
  final ReceiveQueue queue;

  private final VirtualClock clock;
  private final Queue<Emit> pendingEmits = new ArrayDeque<>();
  private final Queue<Emit> pendingResets = new ArrayDeque<>();
  private final Set<Long> alarms = new HashSet<>();
  private long busyUntilMicros;
  private int onTheWay;
  private int queuedTicks;
  private boolean backPressure;
  private boolean backPressureHeard;

  private record Emit(ExecutorThread to, StormTuple tuple) {}

  ExecutorThread(WorkerTransfer worker) {
    this.worker = worker;
    this.storm = worker.storm;
    this.clock = storm.clock();
    this.queue = new ReceiveQueue(storm.limits().queueSize());
  }

  /** One turn of the thread. Returns false if it has nothing to do until it is woken. */
  abstract boolean step();

  public final void emit(ExecutorThread to, StormTuple tuple) {
    emit(to, tuple, pendingEmits);
  }

  /** The bridge keeps its resets apart from the pending emits. */
  final void emitReset(ExecutorThread to, StormTuple tuple) {
    emit(to, tuple, pendingResets);
  }

  private void emit(ExecutorThread to, StormTuple tuple, Queue<Emit> pending) {
    if (!pending.isEmpty() || !transfer(to, tuple)) {
      pending.add(new Emit(to, tuple));
      storm.counts().add(CountedEvent.PENDING_EMITS);
      wakeAt(clock.now() + 1);
    }
  }

  /** Sends to another worker past back pressure, behind all else to that executor. */
  public final void sendDirect(ExecutorThread to, StormTuple tuple, long extraMillis) {
    worker.send(this, to, tuple, extraMillis);
  }

  /** Whether it has pending emits. */
  public final boolean blocked() {
    return !pendingEmits.isEmpty();
  }

  /** Whether resets wait to leave. */
  public final boolean resetting() {
    return !pendingResets.isEmpty();
  }

  /** The thread's own time, which is ahead of the clock by the work in hand. */
  public final long nanos() {
    return Math.max(clock.nanos(), 1000 * busyUntilMicros);
  }

  /** Keeps the thread busy for that much longer. */
  public final void spend(long micros) {
    busyUntilMicros = Math.max(busyUntilMicros, clock.now() * 1000) + micros;
  }

  public final void wakeAt(long time) {
    if (alarms.add(time)) {
      clock.at(
          time,
          () -> {
            alarms.remove(time);
            run();
          });
    }
  }

  public final int queued() {
    return queue.size();
  }

  /** Whether no tuple is on its way here, queued here or waiting to leave. Ticks never end. */
  public final boolean drained() {
    return onTheWay == 0 && queue.size() == queuedTicks && pendingEmits.isEmpty();
  }

  /** Queues one of Storm's own ticks, if there is room. */
  final void tick(Runnable action) {
    StormTuple tick =
        () -> {
          queuedTicks--;
          action.run();
        };
    if (offerLocal(tick)) {
      queuedTicks++;
    }
  }

  final void run() {
    while (worker.running()) {
      if (busyUntilMicros / 1000 > clock.now()) {
        wakeAt(busyUntilMicros / 1000);
        return;
      } else if (!step()) {
        return;
      }
    }
  }

  /** Returns whether all have left. If not, the thread tries again in a millisecond. */
  public final boolean flushPendingEmits() {
    boolean resetsSent = flush(pendingResets);
    return flush(pendingEmits) && resetsSent;
  }

  private boolean flush(Queue<Emit> pending) {
    for (Emit first = pending.peek(); first != null; first = pending.peek()) {
      queue.interrupt();
      if (!transfer(first.to(), first.tuple())) {
        wakeAt(clock.now() + 1);
        return false;
      }
      pending.remove();
    }
    return true;
  }

  final boolean offerLocal(StormTuple tuple) {
    boolean taken = queue.offerLocal(tuple);
    if (taken) {
      wakeAt(clock.now() + worker.latency());
    }
    return taken;
  }

  final void expectRemote(long arrival, StormTuple tuple) {
    onTheWay++;
    clock.at(
        arrival,
        () -> {
          onTheWay--;
          if (worker.running() && !queue.addRemote(tuple)) {
            onOverflow();
          }
          run();
        });
  }

  /** What other workers have heard. They stop sending until the overflow is empty. */
  final boolean signalsBackPressure() {
    return backPressureHeard && worker.running();
  }

  private boolean transfer(ExecutorThread to, StormTuple tuple) {
    boolean sent = worker.tryTransfer(this, to, tuple);
    if (sent) {
      tuple.onSent();
    }
    return sent;
  }

  private void onOverflow() {
    storm.counts().add(CountedEvent.OVERFLOWED);
    if (!backPressure) {
      signal(true);
      checkBackPressureLater();
    }
  }

  private void checkBackPressureLater() {
    clock.after(
        BACK_PRESSURE_CHECK_MILLIS,
        () -> {
          if (queue.overflowing() && worker.running()) {
            checkBackPressureLater();
          } else {
            signal(false);
          }
        });
  }

  private void signal(boolean pressure) {
    backPressure = pressure;
    clock.after(worker.latency(), () -> backPressureHeard = backPressure);
  }
}
