package io.evenkeel.protocol.internal.task.checkpoint;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A task's start from its store. Instructions wait meanwhile; only the latest matter, as no key can
 * come or go without this task.
 *
 * <pre>
 * no routing --Settle--&gt; claiming --&gt; reading, some buckets at a time --&gt; done
 * </pre>
 */
public final class StateRestore {
  private static final int BUCKETS_PER_READ = 64;

  private final int task;
  private final StoreCaller calls;
  private final Consumer<StoredKey> install;
  private final BiConsumer<Routing, List<Instruction>> done;

  private Instruction.@Nullable Settle settle;
  private Instruction.@Nullable Begin begin;

  /**
   * At the end, {@code done} gets the routing that was read for, and the instructions that waited.
   */
  StateRestore(
      int task,
      StoreCaller calls,
      Consumer<StoredKey> install,
      BiConsumer<Routing, List<Instruction>> done) {
    this.task = task;
    this.calls = calls;
    this.install = install;
    this.done = done;
  }

  /**
   * Drops a pause, which cannot come before this task has taken part in the copy, or else is
   * repeated.
   */
  public void onInstruction(Instruction instruction) {
    if (instruction instanceof Instruction.Begin latest) {
      begin = latest;
    } else if (instruction instanceof Instruction.Settle latest) {
      boolean first = settle == null;
      settle = latest;
      begin = null;
      if (first) {
        claim(latest.routing(), latest.attempt());
      }
    }
  }

  private void claim(Routing routing, long attempt) {
    calls.make(
        (store, lease) -> {
          store.claim(lease, attempt);
          store.agree(lease, new RoutingMark(attempt, routing.epoch()), true);
          return () -> read(routing, OwnedKeys.of(task, routing), 0);
        });
  }

  private void read(Routing routing, OwnedKeys holding, int from) {
    int to = Math.min(from + BUCKETS_PER_READ, holding.buckets().size());
    calls.make(
        (store, lease) -> {
          List<StoredKey> rows =
              store.read(
                  holding.buckets().subList(from, to), from == 0 ? holding.guests() : List.of());
          return () -> {
            rows.stream().filter(row -> routing.taskOf(row.key()) == task).forEach(install);
            if (to < holding.buckets().size()) {
              read(routing, holding, to);
            } else {
              Instruction.Settle latest = requireNonNull(settle);
              done.accept(routing, begin == null ? List.of(latest) : List.of(latest, begin));
            }
          };
        });
  }
}
