package io.evenkeel.protocol.internal.task.checkpoint;

import io.evenkeel.protocol.internal.store.StoreBackend;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.TaskLease;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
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
public final class StoreCaller {
  private static final long FIRST_PAUSE_MILLIS = 50;
  private static final long MAX_PAUSE_MILLIS = 2000;

  /** A failure that is over sooner, as of one stale connection, is not worth an error. */
  private static final long OUTAGE_MILLIS = 1000;

  private final StoreAccess storage;
  private final TimeSource ticker;
  private final Consumer<String> refused;

  private @Nullable Call current;
  private long begunNanos;
  private long pauseMillis;
  private OptionalLong dueNanos = OptionalLong.empty();
  private boolean outage;
  private boolean stopped;

  /** Runs off the task's thread, and answers what is then to be done on it. */
  interface Call {
    Runnable on(StoreBackend store, TaskLease lease) throws StoreException;
  }

  public StoreCaller(StoreAccess storage, TimeSource ticker, Consumer<String> refused) {
    this.storage = storage;
    this.ticker = ticker;
    this.refused = refused;
  }

  public boolean idle() {
    return current == null && !stopped;
  }

  /** How long the call under way has taken, with its retries; 0 if there is none. */
  long waitedMillis() {
    return current == null ? 0 : TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - begunNanos);
  }

  void make(Call call) {
    current = call;
    begunNanos = ticker.nanos();
    pauseMillis = FIRST_PAUSE_MILLIS;
    attempt(call);
  }

  /** How long until {@link #onTime} is due. */
  public long delayNanos() {
    return dueNanos.isPresent() ? dueNanos.getAsLong() - ticker.nanos() : Long.MAX_VALUE;
  }

  public void onTime() {
    if (current != null && delayNanos() <= 0) {
      attempt(current);
    }
  }

  /** Ignores the answer to a call under way, and makes no other. */
  void stop() {
    stopped = true;
    current = null;
    dueNanos = OptionalLong.empty();
  }

  private void attempt(Call call) {
    dueNanos = OptionalLong.empty();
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
    dueNanos = OptionalLong.of(ticker.nanos() + TimeUnit.MILLISECONDS.toNanos(pauseMillis));
    pauseMillis = Math.min(2 * pauseMillis, MAX_PAUSE_MILLIS);
    if (!outage && TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - begunNanos) >= OUTAGE_MILLIS) {
      outage = true;
      storage.watcher().onOutage(cause);
    }
  }
}
