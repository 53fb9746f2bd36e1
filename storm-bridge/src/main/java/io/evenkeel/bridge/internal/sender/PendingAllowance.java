package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.worker.LocalSender;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/**
 * Keeps the tuples of paused keys from using up a spout's max pending. A pause is usually over in
 * milliseconds. If not, this raises the executor's limit by those tuples, and lowers it again
 * slowly, so that other keys also flow while the paused ones catch up.
 */
final class PendingAllowance {
  private static final long USUAL_PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
  private static final int TICKS_TO_FADE = 50;

  private final StormExecutor executor;
  private final int declared;
  private final List<LocalSender> senders = new CopyOnWriteArrayList<>();
  private int extra;

  PendingAllowance(StormExecutor executor) {
    this.executor = executor;
    this.declared = executor.maxPending();
  }

  /** Each of the executor's tasks adds its own. */
  void add(List<LocalSender> more) {
    senders.addAll(more);
  }

  void onTick() {
    int wanted = 0;
    for (LocalSender sender : senders) {
      if (sender.pausedNanos() > USUAL_PAUSE_NANOS) {
        // All that was pending when the pause began may be for those keys too.
        wanted += declared + Math.min(sender.heldLimit(), sender.machine().sentToPaused());
      }
    }
    int next = Math.max(wanted, extra - extra / TICKS_TO_FADE - 1);
    if (declared > 0 && next != extra) {
      extra = next;
      executor.setMaxPending((int) Math.min(Integer.MAX_VALUE, (long) declared + extra));
    }
  }
}
