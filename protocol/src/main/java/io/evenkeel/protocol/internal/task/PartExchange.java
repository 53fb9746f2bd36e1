package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.parts.PartMerger;
import io.evenkeel.protocol.internal.task.parts.PartSender;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import io.evenkeel.protocol.internal.worker.TimeSource;
import org.jspecify.annotations.Nullable;

/** A task's traffic in parts of split keys, as their helper and as their owner. */
final class PartExchange<T, S> implements PartMerger.Owner<S> {
  private final int task;
  private final TupleApplier<T, S> applier;
  private final KeyVisits.Served served;
  private final TimeSource ticker;
  private final PartMerger<T, S> merger;
  private boolean listed;
  private long tickedNanos;

  PartExchange(
      int task,
      TupleApplier<T, S> applier,
      KeyVisits.Served served,
      TaskEnvironment<T> environment) {
    this.task = task;
    this.applier = applier;
    this.served = served;
    this.ticker = environment.ticker();
    this.merger = new PartMerger<>(this, applier.partLogic, environment);
    this.tickedNanos = ticker.nanos();
  }

  void onRouting(Routing routing) {
    listed = routing.splits().stream().anyMatch(split -> split.includes(task));
  }

  /** Whether senders choose between this task and others for some key. */
  boolean listed() {
    return listed;
  }

  void onMessage(PeerMessage.AboutPart<T> message, @Nullable Routing routing) {
    if (message instanceof PeerMessage.Part<T> part) {
      merger.onPart(part);
    } else if (message instanceof PeerMessage.PartProbe<T> probe) {
      merger.onProbe(probe);
    } else if (message instanceof PeerMessage.PartReceipt<T> receipt && routing != null) {
      applier.parts.onReceipt(receipt, routing);
    }
  }

  /**
   * A tuple cannot shorten the task's delay, so a task that may get one for a part ticks all along.
   */
  long delayNanos() {
    return listed || !applier.parts.idle()
        ? tickedNanos + PartSender.TICK_NANOS - ticker.nanos()
        : Long.MAX_VALUE;
  }

  void onTime(@Nullable Routing routing) {
    tickedNanos = ticker.nanos();
    if (routing != null) {
      applier.parts.onTime(routing);
    }
  }

  void onFenced() {
    listed = false;
    merger.onFenced();
    applier.parts.abandon();
  }

  @Override
  public @Nullable KeyEntry<S> served(Key key) {
    if (!served.includes(key.hash(), key.value())) {
      return null;
    }
    KeyEntry<S> entry = applier.entryFor(key.hash(), key.value());
    applier.intervals.catchUp(entry);
    return entry;
  }

  @Override
  public void onMerged(KeyEntry<S> entry, long nanos, Runnable then) {
    applier.onMerged(entry, nanos, then);
  }
}
