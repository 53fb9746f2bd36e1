package io.evenkeel.protocol.internal.task.metering;

import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.function.Consumer;

/**
 * A task's notion of time: which of the user's intervals is open.
 *
 * <p>Each key closes its intervals by itself, when a tuple or a sweep next reaches it. Its place in
 * time travels with its state, so it closes each interval once, wherever it is at the time.
 */
public final class IntervalClock<S> {
  /** A key further behind than this, as after a jump of the clock, skips the intervals between. */
  private static final int MAX_CATCH_UP = 1024;

  private final long lengthMillis;
  private final KeyedLogic<?, S> logic;
  private final Consumer<KeyEntry<S>> changed;

  /** How many whole intervals without a tuple erase a key's state. */
  private final long expiry;

  private long open;

  /** The consumer hears of each key whose state the end of an interval changes. */
  public IntervalClock(
      OperatorSettings settings,
      KeyedLogic<?, S> logic,
      long nowMillis,
      Consumer<KeyEntry<S>> changed) {
    this.lengthMillis = settings.intervalMillis();

    this.logic = logic;
    this.changed = changed;
    this.expiry =
        logic.expiryMillis() == 0 ? Long.MAX_VALUE : (logic.expiryMillis() - 1) / lengthMillis + 1;
    this.open = nowMillis / lengthMillis;
  }

  long lengthMillis() {
    return lengthMillis;
  }

  public long open() {
    return open;
  }

  long endMillis() {
    return (open + 1) * lengthMillis;
  }

  public long at(long millis) {
    return millis / lengthMillis;
  }

  /** When the interval with these low bits began. */
  public long startMillis(int interval) {
    int behind = (int) open - interval;
    return (open - behind) * lengthMillis;
  }

  void advance(long nowMillis) {
    open = nowMillis / lengthMillis;
  }

  /** Closes the key's intervals before the open one. A key from a faster clock has none. */
  public void catchUp(KeyEntry<S> entry) {
    int behind = (int) open - entry.interval;
    if (behind <= 0) {
      return;
    }
    entry.setCopied(false);
    boolean unmeasured = entry.changed();
    entry.setChanged(false);
    for (int step = 0; step < Math.min(behind, MAX_CATCH_UP); step++) {

      if (entry.state() != null) {
        logic.closeInterval(entry, open - behind + step);
        expire(entry, entry.idle() + step);
      }
    }
    entry.interval = (int) open;
    entry.setIdle((long) entry.idle() + behind);
    expire(entry, entry.idle() - 1);
    if (entry.changed()) {
      changed.accept(entry);
    }
    entry.setChanged(unmeasured || entry.changed());
  }

  private void expire(KeyEntry<S> entry, int idleIntervals) {
    if (entry.state() != null && idleIntervals >= expiry) {
      logic.expire(entry);
    }
  }
}
