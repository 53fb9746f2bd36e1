package io.evenkeel.protocol.internal.task;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Order;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.store.StoredKey;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A task's start from its store. Orders wait meanwhile; only the latest matter, as no key can come
 * or go without this task.
 *
 * <pre>
 * no routing --Settle--&gt; claiming --&gt; reading, some buckets at a time --&gt; done
 * </pre>
 */
final class Restore {
  private static final int BUCKETS_PER_READ = 64;

  private final int task;
  private final StoreCalls calls;
  private final Consumer<StoredKey> install;
  private final BiConsumer<Routing, List<Order>> done;

  private Order.@Nullable Settle settle;
  private Order.@Nullable Begin begin;

  /** At the end, {@code done} gets the routing that was read for, and the orders that waited. */
  Restore(
      int task,
      StoreCalls calls,
      Consumer<StoredKey> install,
      BiConsumer<Routing, List<Order>> done) {
    this.task = task;
    this.calls = calls;
    this.install = install;
    this.done = done;
  }

  /** Chunks are dropped, since their loser sends them again. */
  void onOrder(Order order) {
    if (order instanceof Order.Begin latest) {
      begin = latest;
    } else if (order instanceof Order.Settle latest) {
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
          return () -> read(routing, Holding.of(task, routing), 0);
        });
  }

  private void read(Routing routing, Holding holding, int from) {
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
              Order.Settle latest = requireNonNull(settle);
              done.accept(routing, begin == null ? List.of(latest) : List.of(latest, begin));
            }
          };
        });
  }
}
