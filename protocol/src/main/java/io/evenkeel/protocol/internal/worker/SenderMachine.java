package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.PauseMarker;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One upstream task's side of a migration. It routes tuples, and holds those of the moving keys.
 *
 * <pre>
 * no routing --Settle--&gt; routing --Begin--&gt; holding --Settle--&gt; routing
 * </pre>
 *
 * @param <T> what it takes to send a tuple later
 */
public final class SenderMachine<T> {
  /** The answer of {@link #route} for a tuple that must go to {@link #hold}. */
  public static final int HOLD = -1;

  private final int sender;
  private final int limit;
  private final DataPath<T> path;
  private final Consumer<ToCoordinator> coordinator;
  private final Queue<Held<T>> held = new ArrayDeque<>();

  private @Nullable Routing routing;
  private @Nullable Routing next;

  /** The way to the operator's tasks. It keeps the order of all that is sent to one task. */
  public interface DataPath<T> {
    void sendMarker(int task, PauseMarker marker);

    void release(int task, T tuple);
  }

  private record Held<T>(Key key, T tuple) {}

  public SenderMachine(
      int sender, MigrationLimits limits, DataPath<T> path, Consumer<ToCoordinator> coordinator) {
    this.sender = sender;
    this.limit = limits.heldTuples();
    this.path = path;
    this.coordinator = coordinator;
  }

  /**
   * The task for a tuple with this key, or {@link #HOLD}.
   *
   * @throws IllegalArgumentException if the value cannot be a key
   */
  public int route(@Nullable Object key) {
    long hash = KeyValues.hash(key);
    if (routing == null) {
      return HOLD;
    }
    int task = routing.taskOf(hash, key);
    if (next != null) {
      return next.taskOf(hash, key) == task ? task : HOLD;
    }
    // Releasing a tuple can make its spout emit another, which must not overtake the rest.
    return held.isEmpty() ? task : HOLD;
  }

  /** Never refuses: the caller stops its input while this machine is {@link #saturated}. */
  public void hold(@Nullable Object key, T tuple) {
    held.add(new Held<>(Key.of(key), tuple));
  }

  public boolean saturated() {
    return routing == null || held.size() >= limit;
  }

  public boolean migrating() {
    return next != null;
  }

  public int heldCount() {
    return held.size();
  }

  public void onInstruction(Instruction instruction) {
    if (instruction instanceof Instruction.Begin begin) {
      onBegin(begin);
    } else if (instruction instanceof Instruction.Settle settle) {
      onSettle(settle.routing());
    }
  }

  private void onBegin(Instruction.Begin begin) {
    next = begin.next();
    // Sent again on each repeat, as Storm may have lost them. Nothing has followed the first.
    PauseMarker marker = new PauseMarker(begin.batch().attempt(), sender);
    begin.transfers().keySet().forEach(loser -> path.sendMarker(loser, marker));
    coordinator.accept(new ToCoordinator.Paused(marker.attempt(), sender));
  }

  private void onSettle(Routing outcome) {
    routing = outcome;
    next = null;
    for (Held<T> first = held.poll(); first != null; first = held.poll()) {
      path.release(outcome.taskOf(first.key()), first.tuple());
    }
  }
}
