package io.evenkeel.protocol.internal.task.checkpoint;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import io.evenkeel.protocol.internal.task.metering.IntervalClock;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A task's side of its store: it restores, then checkpoints, until it is fenced.
 *
 * <pre>
 * in {@link StateRestore} --all is read--&gt; making {@link CheckpointWriter}
 * either --the store refuses, or keys came or went behind this task's back--&gt; fenced
 * </pre>
 */
public final class DurableState<T, S> {
  public final StoreCaller calls;
  public final StateRestore restore;
  public final CheckpointWriter<T, S> checkpoints;

  private final int task;
  private final StoreAccess.Watcher watcher;
  private final Owner<S> owner;

  /** The task machine's part. */
  public interface Owner<S> {
    void install(KeyEntry<S> entry);

    void onRestored(Routing routing, List<Instruction> waiting);

    void onFenced(String cause);

    /** Whether it has tuples to apply, and so better things to do than a checkpoint. */
    boolean busy();
  }

  public DurableState(
      StoreAccess storage,
      TimeSource ticker,
      KeyedLogic<T, S> logic,
      IntervalClock<S> intervals,
      Owner<S> owner) {
    StoreRowCodec<S> rows = new StoreRowCodec<>(logic, intervals);
    this.task = storage.lease().task();
    this.watcher = storage.watcher();
    this.owner = owner;
    this.calls = new StoreCaller(storage, ticker, this::fence);
    this.checkpoints =
        new CheckpointWriter<>(calls, new CheckpointPace(ticker, owner::busy), logic, rows::encode);
    this.restore =
        new StateRestore(task, calls, row -> install(row, rows.decode(row)), owner::onRestored);
  }

  /**
   * Fences the task unless it has exactly the keys of the new routing. It has not if another worker
   * stood in for it meanwhile, and it would then overwrite state that it never read.
   */
  public void onSettle(Routing before, @Nullable Routing committable, Instruction.Settle settle) {
    checkpoints.cancelShipping();
    Routing outcome = settle.routing();
    if (committable != null) {
      checkpoints.agreeFirst(new RoutingMark(settle.attempt(), outcome.epoch()));
    }
    if (outcome.equals(before) || outcome.equals(committable)) {
      return;
    }
    OwnedKeys given = OwnedKeys.of(task, outcome);
    if (!given.equals(OwnedKeys.of(task, before))
        && (committable == null || !given.equals(OwnedKeys.of(task, committable)))) {
      fence("its keys have changed in migrations that it had no part in");
    }
  }

  /**
   * An older value is written again, since only the new format can lose a field. A row that has
   * only ids, which this submission does not use, is removed.
   */
  private void install(StoredKey row, KeyEntry<S> entry) {
    owner.install(entry);
    if (entry.state() == null || StoredValue.isOutdated(requireNonNull(row.value()))) {
      checkpoints.onChanged(entry);
    }
  }

  private void fence(String cause) {

    calls.stop();
    checkpoints.abandon();
    owner.onFenced(cause);
    watcher.onFenced(cause);
  }
}
