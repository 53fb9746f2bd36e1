package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.message.ChunkAck;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.StateChunk;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One task's part in one migration. It may lose keys and gain others in the same batch.
 *
 * <pre>
 * losing:  draining --a marker from every sender--&gt; frozen --the keys are stored--&gt; shipping
 * gaining: receiving --the last chunk from every loser--&gt; installed
 * either:  --state does not serialise--&gt; failed
 * </pre>
 */
public final class KeyHandover<S> {
  private final int task;
  private final Batch batch;
  private final Routing before;
  private final Routing next;
  private final KeyEntryMap<S> store;
  private final KeyedLogic<?, S> logic;
  private final Consumer<ToCoordinator> coordinator;

  private final Set<Integer> gainers;
  private final Map<Integer, IncomingTransfer<S>> incoming = new TreeMap<>();
  private final Map<Integer, OutgoingTransfer<S>> outgoing = new TreeMap<>();
  private final List<KeyEntry<S>> leaving = new ArrayList<>();
  private boolean frozen;
  private boolean shipping;
  private @Nullable String failure;

  public KeyHandover(
      int task,
      Instruction.Begin begin,
      Routing before,
      KeyEntryMap<S> store,
      KeyedLogic<?, S> logic,
      Consumer<ToCoordinator> coordinator) {
    this.task = task;
    this.batch = begin.batch();
    this.before = before;
    this.next = begin.next();
    this.store = store;
    this.logic = logic;
    this.coordinator = coordinator;
    Map<Integer, Set<Integer>> transfers = begin.transfers();
    gainers = transfers.getOrDefault(task, Set.of());
    transfers.forEach(
        (loser, to) -> {
          if (to.contains(task)) {
            incoming.put(loser, new IncomingTransfer<>(logic));
          }
        });
  }

  public Attempt attempt() {
    return batch.attempt();
  }

  public boolean draining() {
    return !gainers.isEmpty() && !frozen;
  }

  /** Whether only the migration's outcome can tell if this task owns the key. */
  public boolean inDoubt(long hash, @Nullable Object key) {
    boolean ownedBefore = before.taskOf(hash, key) == task;
    boolean ownedAfter = next.taskOf(hash, key) == task;
    return ownedBefore != ownedAfter && (ownedAfter || frozen);
  }

  /** Whether the coordinator could commit without hearing from this task again. */
  public boolean mayCommit() {
    return failure == null && (frozen || installed());
  }

  /** The routing after a commit, if this task has done all that a commit takes. */
  public @Nullable Routing committable() {
    return (gainers.isEmpty() || shipping) && (incoming.isEmpty() || installed()) ? next : null;
  }

  /** Every sender's marker is here, so no more tuples come for the leaving keys. Answers those. */
  public List<KeyEntry<S>> freeze() {
    frozen = true;
    Map<Integer, List<KeyEntry<S>>> byGainer = new TreeMap<>();
    gainers.forEach(gainer -> byGainer.put(gainer, new ArrayList<>()));
    for (KeyEntry<S> entry : candidates()) {
      List<KeyEntry<S>> entries = byGainer.get(next.taskOf(entry.hash, entry.key));
      if (entries != null && before.taskOf(entry.hash, entry.key) == task) {
        entries.add(entry);
        // Keep the copy until the commit: an abort resumes here.
        leaving.add(entry);
      }
    }
    byGainer.forEach(
        (to, entries) ->
            outgoing.put(
                to, new OutgoingTransfer<>(attempt(), task, to, entries, logic, coordinator)));
    return leaving;
  }

  public void ship() {
    shipping = true;
    guarded(() -> outgoing.values().forEach(OutgoingTransfer::fillWindow));
  }

  public void onChunkAck(ChunkAck ack) {
    OutgoingTransfer<S> transfer = outgoing.get(ack.to());
    if (transfer != null && ack.attempt().equals(attempt())) {
      guarded(() -> transfer.onAck(ack.received()));
    }
  }

  public void onChunk(StateChunk chunk) {
    IncomingTransfer<S> transfer = incoming.get(chunk.from());
    if (transfer != null && chunk.attempt().equals(attempt())) {
      guarded(
          () -> {
            boolean completeBefore = transfer.complete();
            int received = transfer.onChunk(chunk);
            // Most transfers are one chunk. The last makes room for none, so it is acked only if
            // repeated.
            if (completeBefore || !transfer.complete()) {
              coordinator.accept(new ChunkAck(attempt(), chunk.from(), task, received));
            }
            ackIfInstalled();
          });
    }
  }

  /** The coordinator is still waiting, so say again whatever it may have missed. */
  public void repeat(long applied) {
    if (failure != null) {
      coordinator.accept(new ToCoordinator.Failed(attempt(), task, failure));
      return;
    }
    if (draining()) {
      coordinator.accept(new ToCoordinator.Draining(attempt(), task, applied));
    }
    outgoing.values().forEach(OutgoingTransfer::repeat);
    ackIfInstalled();
  }

  /**
   * Keeps exactly the keys that the outcome gives this task. That is right for a commit and an
   * abort alike, and also when later migrations between other tasks have come between.
   */
  public void settle(Routing outcome) {
    for (KeyEntry<S> entry : leaving) {
      if (outcome.taskOf(entry.hash, entry.key) != task) {
        store.remove(entry.hash, entry.key);
      }
    }
    for (IncomingTransfer<S> transfer : incoming.values()) {
      for (KeyEntry<S> entry : transfer.entries()) {
        if (outcome.taskOf(entry.hash, entry.key) == task) {
          store.remove(entry.hash, entry.key);
          store.add(entry);
        }
      }
    }
  }

  private Set<KeyEntry<S>> candidates() {
    Set<KeyEntry<S>> entries = new LinkedHashSet<>();
    for (KeyMove move : batch.keys()) {
      KeyEntry<S> entry =
          move.from() == task ? store.find(move.key().hash(), move.key().value()) : null;
      if (entry != null) {
        entries.add(entry);
      }
    }
    batch.buckets().forEach(move -> entries.addAll(store.inBucket(move.bucket())));
    return entries;
  }

  private boolean installed() {
    return !incoming.isEmpty() && incoming.values().stream().allMatch(IncomingTransfer::complete);
  }

  private void ackIfInstalled() {
    if (installed()) {
      long keys = incoming.values().stream().mapToLong(from -> from.entries().size()).sum();
      long bytes = incoming.values().stream().mapToLong(IncomingTransfer::bytes).sum();
      coordinator.accept(new ToCoordinator.Ack(attempt(), task, keys, bytes));
    }
  }

  /** State that cannot travel must cost a migration, not the worker and all its other state. */
  private void guarded(Runnable step) {
    if (failure != null) {
      return;
    }
    try {
      step.run();
    } catch (RuntimeException e) {
      failure = Objects.requireNonNullElse(e.getMessage(), e.toString());
      coordinator.accept(new ToCoordinator.Failed(attempt(), task, failure));
    }
  }
}
