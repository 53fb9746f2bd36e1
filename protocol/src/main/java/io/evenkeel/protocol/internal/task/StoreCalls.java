package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.store.Lease;
import io.evenkeel.protocol.internal.store.Store;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.worker.Ticker;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes a task's calls to its store, one at a time, and each until it is answered.
 *
 * <pre>
 * idle --call--&gt; calling --success--&gt; idle
 *                calling --failure--&gt; pausing --time--&gt; calling
 *                calling --refusal--&gt; stopped
 * </pre>
 */
final class StoreCalls {
  private static final long FIRST_PAUSE_MILLIS = 50;
  private static final long MAX_PAUSE_MILLIS = 2000;

  /** A failure that is over sooner, as of one stale connection, is not worth an error. */
  private static final long OUTAGE_MILLIS = 1000;

  private final Storage storage;
  private final Ticker ticker;
  private final Consumer<String> refused;

  private @Nullable Call current;
  private long begunMillis;
  private long pauseMillis;
  private long dueMillis = Long.MAX_VALUE;
  private boolean outage;
  private boolean stopped;

  /** Runs off the task's thread, and answers what is then to be done on it. */
  interface Call {
    Runnable on(Store store, Lease lease) throws StoreException;
  }

  StoreCalls(Storage storage, Ticker ticker, Consumer<String> refused) {
    this.storage = storage;
    this.ticker = ticker;
    this.refused = refused;
  }

  boolean idle() {
    return current == null && !stopped;
  }

  void make(Call call) {
    current = call;
    begunMillis = ticker.millis();
    pauseMillis = FIRST_PAUSE_MILLIS;
    attempt(call);
  }

  long dueMillis() {
    return dueMillis;
  }

  void onTime() {
    if (current != null && ticker.millis() >= dueMillis) {
      attempt(current);
    }
  }

  /** Ignores the answer to a call under way, and makes no other. */
  void stop() {
    stopped = true;
    current = null;
    dueMillis = Long.MAX_VALUE;
  }

  private void attempt(Call call) {
    dueMillis = Long.MAX_VALUE;
    storage.caller().execute(() -> storage.task().execute(unlessStopped(outcomeOf(call))));
  }

  private Runnable unlessStopped(Runnable outcome) {
    return () -> {
      if (!stopped) {
        outcome.run();
      }
    };
  }

  private Runnable outcomeOf(Call call) {
    try {
      Runnable then = call.on(storage.store(), storage.lease());
      return () -> onSuccess(then);
    } catch (StoreException.Refused e) {
      return () -> refused.accept(String.valueOf(e.getMessage()));
    } catch (StoreException e) {
      return () -> onFailure(String.valueOf(e.getMessage()));
    } catch (RuntimeException | Error e) {
      // Or the task would wait for ever, with no word of why.
      return () -> {
        throw e;
      };
    }
  }

  private void onSuccess(Runnable then) {
    current = null;
    if (outage) {
      outage = false;
      storage.watcher().onRecovered();
    }
    then.run();
  }

  private void onFailure(String cause) {
    dueMillis = ticker.millis() + pauseMillis;
    pauseMillis = Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS);
    if (!outage && ticker.millis() - begunMillis >= OUTAGE_MILLIS) {
      outage = true;
      storage.watcher().onOutage(cause);
    }
  }
}
