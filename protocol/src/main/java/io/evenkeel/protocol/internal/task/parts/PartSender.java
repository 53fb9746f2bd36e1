package io.evenkeel.protocol.internal.task.parts;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.task.state.PartLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A helper's side of split keys. It applies their tuples to short-lived parts, and sends those to
 * the owners. A tuple is acked only when its part is merged, so a helper has nothing to store or to
 * move.
 *
 * <pre>
 * in the making --sent--&gt; under way --merged--&gt; its tuples are acked
 * under way --refused or unknown--&gt; waiting --sent anew, to whoever owns the key then--&gt; under way
 * </pre>
 */
public final class PartSender<T, S> {
  /** How often {@link #onTime} is due. No part is kept for longer, unless it must be. */
  public static final long TICK_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private static final long FIRST_PROBE_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long LAST_PROBE_NANOS = TimeUnit.SECONDS.toNanos(2);
  private static final long LAST_RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final int task;
  private final KeyedLogic<T, S> keyed;
  private final PartLogic<T, S> logic;
  private final TaskEnvironment<T> environment;
  private final long start;
  private final List<HelpedKey<T, S>> keys = new ArrayList<>();
  private final NavigableMap<Long, Sent> underWay = new TreeMap<>();
  private final List<Sent> refused = new ArrayList<>();
  private long numbered;
  private int unacked;

  private final class Sent {
    final HelpedKey<T, S> of;
    final List<T> tuples;
    final int arrivals;
    final byte[] bytes;
    final long packNanos;
    int owner;
    long dueNanos;
    long probeNanos;
    long retryNanos;

    Sent(HelpedKey<T, S> of, long begunNanos) {
      this.of = of;
      this.tuples = of.tuples;
      this.arrivals = of.counter.takeArrivals();
      this.bytes = logic.pack(of.part);
      this.packNanos = environment.ticker().nanos() - begunNanos;
    }
  }

  public PartSender(
      int task, KeyedLogic<T, S> keyed, PartLogic<T, S> logic, TaskEnvironment<T> environment) {
    this.task = task;
    this.keyed = keyed;
    this.logic = logic;
    this.environment = environment;
    this.start = environment.ticker().millis();
  }

  /** The entry that counts the key's tuples here. */
  public KeyEntry<S> counter(long hash, @Nullable Object key) {
    return helped(hash, key).counter;
  }

  public void apply(T tuple, KeyEntry<S> counter) {
    HelpedKey<T, S> helped = helped(counter.hash, counter.key);
    helped.tuples.add(tuple);
    unacked++;
    logic.apply(tuple, helped.part);
  }

  /** Call it after each tuple of any key, unless it is {@link #idle}. */
  public void afterTuple(Routing routing, int waiting) {
    for (int i = 0; i < keys.size(); i++) {
      if (keys.get(i).ripens(waiting)) {
        sendIfAllowed(keys.get(i), routing);
      }
    }
  }

  public void onTime(Routing routing) {
    long now = environment.ticker().nanos();
    for (Iterator<Sent> each = refused.iterator(); each.hasNext(); ) {
      Sent sent = each.next();
      if (now - sent.dueNanos >= 0) {
        each.remove();
        send(sent, routing, now);
      }
    }
    underWay.forEach(
        (number, sent) -> {
          if (now - sent.dueNanos >= 0) {
            sent.probeNanos = Math.min(2 * sent.probeNanos, LAST_PROBE_NANOS);
            sent.dueNanos = now + sent.probeNanos;
            environment
                .peers()
                .accept(
                    new PeerMessage.PartProbe<>(
                        routeOf(sent), new PeerMessage.PartId(start, number)));
          }
        });
    keys.forEach(helped -> sendIfAllowed(helped, routing));
    keys.removeIf(helped -> helped.settled() && !helps(helped, routing));
  }

  public void onReceipt(PeerMessage.PartReceipt<T> receipt, Routing routing) {
    Sent sent = receipt.id().start() == start ? underWay.remove(receipt.id().number()) : null;
    if (sent == null) {
      return;
    }
    if (receipt.verdict() == PeerMessage.Verdict.MERGED) {
      sent.of.onCost(
          (sent.packNanos + receipt.nanos()) / sent.tuples.size(),
          routing.partsOf(sent.of.key).size());
      close(sent);
      logic.onMerged(sent.tuples, receipt.answer());
    } else if (receipt.verdict() == PeerMessage.Verdict.REFUSED || logic.mayRepeat()) {
      sent.dueNanos = environment.ticker().nanos() + sent.retryNanos;
      sent.retryNanos = Math.min(2 * sent.retryNanos + TICK_NANOS, LAST_RETRY_NANOS);
      refused.add(sent);
    } else {
      close(sent);
      sent.tuples.forEach(keyed::onLost);
    }
  }

  /** The owners that still lack parts of keys which this task no longer helps with. */
  public Set<Integer> owedTo(Routing routing) {
    return keys.stream()
        .filter(helped -> !helped.settled() && !helps(helped, routing))
        .map(helped -> routing.taskOf(helped.key))
        .collect(Collectors.toSet());
  }

  /** Whether no tuple waits for its part to be merged. */
  public boolean idle() {
    return unacked == 0;
  }

  public int waitingCount() {
    return unacked;
  }

  public Stream<T> waiting() {
    return Stream.concat(
        keys.stream().flatMap(helped -> helped.tuples.stream()),
        Stream.concat(underWay.values().stream(), refused.stream())
            .flatMap(sent -> sent.tuples.stream()));
  }

  /** Gives up all that is not known to be merged. */
  public void abandon() {
    waiting().toList().forEach(keyed::onLost);
    keys.clear();
    underWay.clear();
    refused.clear();
    unacked = 0;
  }

  private HelpedKey<T, S> helped(long hash, @Nullable Object key) {
    for (int i = 0; i < keys.size(); i++) {
      Key known = keys.get(i).key;
      if (known.hash() == hash && KeyValues.matches(known.value(), key)) {
        return keys.get(i);
      }
    }
    keys.add(new HelpedKey<>(Key.of(key)));
    return keys.get(keys.size() - 1);
  }

  private boolean helps(HelpedKey<T, S> helped, Routing routing) {
    return routing.helps(task, helped.key.hash(), helped.key.value());
  }

  private void sendIfAllowed(HelpedKey<T, S> helped, Routing routing) {
    long now = environment.ticker().nanos();
    if (helped.maySend(now)) {
      Sent sent = new Sent(helped, now);
      helped.onSent(now);
      send(sent, routing, now);
    }
  }

  private void send(Sent sent, Routing routing, long nowNanos) {
    sent.owner = routing.taskOf(sent.of.key);
    sent.probeNanos = FIRST_PROBE_NANOS;
    sent.dueNanos = nowNanos + FIRST_PROBE_NANOS;
    underWay.put(++numbered, sent);
    environment
        .peers()
        .accept(
            new PeerMessage.Part<>(
                routeOf(sent),
                new PeerMessage.PartId(start, numbered),
                oldestAt(sent.owner),
                sent.of.key,
                sent.arrivals,
                sent.bytes));
  }

  private long oldestAt(int owner) {
    for (Map.Entry<Long, Sent> open : underWay.entrySet()) {
      if (open.getValue().owner == owner) {
        return open.getKey();
      }
    }
    return numbered;
  }

  private PeerMessage.Route routeOf(Sent sent) {
    return new PeerMessage.Route(0, task, sent.owner);
  }

  private void close(Sent sent) {
    sent.of.underWay--;
    unacked -= sent.tuples.size();
  }
}
