package io.evenkeel.bridge.internal.worker;

import static java.util.Objects.requireNonNull;

import com.codahale.metrics.Counter;
import com.codahale.metrics.Timer;
import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import java.util.concurrent.TimeUnit;
import org.apache.storm.task.TopologyContext;
import org.jspecify.annotations.Nullable;

/** One of an operator's senders in this worker: its machine, and its figures in Storm's metrics. */
public final class LocalSender {
  /** By then a batch has either been given up, or a task has raised its flag. */
  private static final long UNEXPLAINED_NANOS = TimeUnit.MILLISECONDS.toNanos(1500);

  private final String operator;
  private final int heldLimit;
  private final SenderMachine machine;
  private final TaskMailbox mailbox;

  private final OperatorFlags flags;

  private volatile @Nullable Attached attached;
  private volatile boolean due;
  private volatile long pausedSince;
  private volatile long epoch = -1;

  private record Attached(StormExecutor executor, Counter heldTotal, Timer holdTime) {}

  LocalSender(OperatorContext site, int sender, TaskMailbox mailbox) {
    OperatorSpec spec = site.spec();

    this.operator = spec.id().operator();
    this.heldLimit = spec.settings().limits().heldTuples();
    this.mailbox = mailbox;
    this.flags = site.flags();
    this.machine =
        new SenderMachine(
            sender,
            (task, marker) ->
                requireNonNull(attached).executor().sendInOrder(site.tasks().get(task), marker),
            flags.heardDirectly() ? site.backlogs().board() : null);
  }

  public void attach(StormExecutor executor, TopologyContext context) {
    String prefix = "evenkeel." + operator + ".";
    attached =
        new Attached(
            executor,
            context.registerCounter(prefix + "held-total"),
            context.registerTimer(prefix + "hold-time"));
    context.registerGauge(prefix + "held", () -> pausedNanos() > 0 ? machine.sentToPaused() : 0);
    context.registerGauge(prefix + "epoch", () -> epoch);
  }

  public SenderMachine machine() {
    return machine;
  }

  /** Whether the sender should take no input: it has no routing, or a task is congested. */
  public boolean stopped() {
    return !machine.hasRouting() || flags.anyCongested();
  }

  /** How many of its tuples may wait for paused keys. */
  public int heldLimit() {
    return heldLimit;
  }

  public boolean due() {
    return due;
  }

  /** The caller keeps this from falling in the middle of an emit. */
  public void advance() {
    due = false;
    machine.advance();
  }

  /** How long keys have been paused, as far as this sender can tell; 0 if none is. */
  public long pausedNanos() {
    long nanos = machine.paused() ? System.nanoTime() - pausedSince : 0;
    return nanos > UNEXPLAINED_NANOS && flags.heardDirectly() && !flags.anyStalled() ? 0 : nanos;
  }

  /** On the link's thread. */
  void post(Instruction instruction) {
    if (instruction instanceof TaskFlag flag) {
      flags.onHeard(flag);
    } else if (instruction instanceof Instruction.Settle settle) {
      epoch = settle.routing().epoch();
    } else if (!machine.paused()) {
      pausedSince = System.nanoTime();
    }
    if (machine.onInstruction(instruction)) {
      due = true;
      mailbox.ring();
    }
  }

  /** On the link's thread, before any task hears the outcome and lowers its flag. */
  void countPause() {
    Attached metrics = attached;
    long nanos = pausedNanos();
    if (metrics != null && nanos > 0 && machine.sentToPaused() > 0) {
      metrics.heldTotal().inc(machine.sentToPaused());
      metrics.holdTime().update(nanos, TimeUnit.NANOSECONDS);
    }
  }
}
