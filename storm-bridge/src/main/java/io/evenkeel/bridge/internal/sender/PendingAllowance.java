package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.transport.StormExecutor;
import io.evenkeel.bridge.internal.worker.LocalSender;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * Keeps the tuples of paused keys from using up a spout's max pending. A pause is usually over in
 * milliseconds. If not, this raises the executor's limit by those tuples, and lowers it again
 * slowly, so that other keys also flow while the paused ones catch up.
 *
 * <p>Storm does not call a spout at max pending until an ack comes, and that may wait for the
 * spout's own marker. So for a marker that is overdue, this lifts the limit, while the user's spout
 * is not asked for tuples.
 */
final class PendingAllowance {

  private static final int TICKS_TO_FADE = 50;
  private static final int TICKS_UNTIL_OVERDUE = 3;

  /** To Storm, no limit. */
  private static final int LIFTED = 0;

  private final StormExecutor executor;
  private final int declared;
  private final List<LocalSender> senders = new CopyOnWriteArrayList<>();
  private final List<OperatorFlags> behindBolts;
  private long extra;
  private int limit;
  private int ticksDue;
  private volatile boolean lifted;

  /** The flags are those of the operators that the spout's tuples reach through bolts. */
  PendingAllowance(StormExecutor executor, List<OperatorFlags> behindBolts) {
    this.behindBolts = behindBolts;
    this.executor = executor;
    this.declared = executor.maxPending();
    this.limit = declared;
  }

  /** Each of the executor's tasks adds its own. */
  void add(List<LocalSender> more) {
    senders.addAll(more);
  }

  /** Whether Storm calls the spout only because the limit is lifted. */
  boolean lifted() {
    return lifted;
  }

  void onTick() {
    if (declared == 0) {
      return;
    }
    ticksDue = senders.stream().anyMatch(LocalSender::due) ? ticksDue + 1 : 0;
    boolean overdue = ticksDue >= TICKS_UNTIL_OVERDUE;
    // Until a tick after the limit is back, since Storm may just have read the lifted one.
    lifted = overdue || limit == LIFTED;
    extra = Math.max(pausedTuples(), extra - extra / TICKS_TO_FADE - 1);
    int next = overdue ? LIFTED : (int) Math.min(Integer.MAX_VALUE, declared + extra);
    if (next != limit) {
      limit = next;
      executor.setMaxPending(next);
    }
  }

  private long pausedTuples() {
    long wanted = 0;
    for (LocalSender sender : senders) {
      if (sender.pausedNanos() > OperatorFlags.USUAL_PAUSE_NANOS) {
        // All that was pending when the pause began may be for those keys too.
        wanted += declared + Math.min(sender.heldLimit(), sender.machine().sentToPaused());
      }
    }
    for (OperatorFlags flags : behindBolts) {
      // The tasks cannot tell whose trees wait, so all may be this spout's.
      wanted += flags.anyStalled() ? declared + flags.stalledTuples() : 0;
    }
    return wanted;
  }
}
