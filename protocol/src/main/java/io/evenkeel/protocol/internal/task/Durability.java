package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.message.Order;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.worker.Ticker;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A task's side of its store: it restores, then checkpoints, until it is fenced.
 *
 * <pre>
 * in {@link Restore} --all is read--&gt; making {@link Checkpoints}
 * either --the store refuses, or keys came or went behind this task's back--&gt; fenced
 * </pre>
 */
final class Durability<T, S> {
  final StoreCalls calls;
  final Restore restore;
  final Checkpoints<T, S> checkpoints;

  private final int task;
  private final Storage.Watcher watcher;
  private final Owner<S> owner;
  private @Nullable String fenced;

  /** The task machine's part. */
  interface Owner<S> {
    void install(KeyEntry<S> entry);

    void onRestored(Routing routing, List<Order> waiting);

    void onFenced();
  }

  Durability(
      Storage storage,
      Ticker ticker,
      KeyedLogic<T, S> logic,
      Intervals<S> intervals,
      Owner<S> owner) {
    Rows<S> rows = new Rows<>(logic, intervals);
    this.task = storage.lease().task();
    this.watcher = storage.watcher();
    this.owner = owner;
    this.calls = new StoreCalls(storage, ticker, this::fence);
    this.restore =
        new Restore(task, calls, row -> owner.install(rows.decode(row)), owner::onRestored);
    this.checkpoints = new Checkpoints<>(calls, logic, rows::encode);
  }

  /** Why the task is fenced, if it is. */
  @Nullable String fenced() {
    return fenced;
  }

  /**
   * Fences the task unless it has exactly the keys of the new routing. It has not if another worker
   * stood in for it meanwhile, and it would then overwrite state that it never read.
   */
  void onSettle(Routing before, @Nullable Routing committable, Routing outcome) {
    checkpoints.cancelShipping();
    if (outcome.equals(before) || outcome.equals(committable)) {
      return;
    }
    Holding given = Holding.of(task, outcome);
    if (!given.equals(Holding.of(task, before))
        && (committable == null || !given.equals(Holding.of(task, committable)))) {
      fence("its keys have changed in migrations that it had no part in");
    }
  }

  private void fence(String cause) {
    fenced = cause;
    calls.stop();
    checkpoints.abandon();
    owner.onFenced();
    watcher.onFenced(cause);
  }
}
