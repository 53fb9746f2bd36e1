package io.evenkeel.protocol.internal.task.checkpoint;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.RoutingMark;
import io.evenkeel.protocol.internal.store.StoreException;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a task's changed keys to its store, and tells when a tuple's effect is there. A checkpoint
 * starts as soon as the one before it is answered, so the slower the store, the more each holds. A
 * timer instead would starve a spout that is at max pending. Only a task with other work to do
 * keeps a {@link CheckpointPace}.
 */
public final class CheckpointWriter<T, S> {
  /** With the bytes, this bounds how long serialising stalls the task. */
  public static final int MAX_KEYS = 2000;

  private static final int MAX_BYTES = 4 << 20;

  private final StoreCaller calls;
  private final CheckpointPace pace;
  private final KeyedLogic<T, S> logic;
  private final Function<KeyEntry<S>, StoredKey> encode;

  /** The changed keys that tuples or a migration wait for, each with its tuples. */
  private final Map<KeyEntry<S>, List<T>> awaited = new LinkedHashMap<>();

  /** Those that only an interval's end changed. There may be millions, and acks go first. */
  private final Set<KeyEntry<S>> others = new LinkedHashSet<>();

  private final WrittenValues written = new WrittenValues();

  /** What else waits for some of the awaited keys. */
  private final Map<KeyEntry<S>, List<Runnable>> listeners = new HashMap<>();

  private List<T> writing = List.of();
  private int waiting;
  private long shipping;
  private @Nullable RoutingMark unagreed;
  private @Nullable Barrier<S> barrier;

  private record Barrier<S>(long attempt, List<KeyEntry<S>> leaving, Runnable then) {}

  CheckpointWriter(
      StoreCaller calls,
      CheckpointPace pace,
      KeyedLogic<T, S> logic,
      Function<KeyEntry<S>, StoredKey> encode) {
    this.calls = calls;
    this.pace = pace;
    this.logic = logic;
    this.encode = encode;
  }

  public void onApplied(T tuple, KeyEntry<S> entry) {
    await(entry).add(tuple);
    waiting++;
  }

  /** Runs {@code then} once the key is stored as it is now. */
  public void afterStoring(KeyEntry<S> entry, Runnable then) {
    await(entry);
    listeners.computeIfAbsent(entry, first -> new ArrayList<>()).add(then);
  }

  public void onChanged(KeyEntry<S> entry) {
    if (!entry.unsaved()) {
      entry.setUnsaved(true);
      others.add(entry);
    }
  }

  /**
   * Runs {@code then} once these frozen keys are stored, so that a gainer that crashes finds them.
   * It takes a write even if none has changed: that proves the lease, and notes the attempt in it.
   */
  public void beforeShipping(long attempt, List<KeyEntry<S>> leaving, Runnable then) {
    leaving.stream().filter(entry -> entry.unsaved()).forEach(this::await);
    shipping = attempt;
    barrier = new Barrier<>(attempt, List.copyOf(leaving), then);
  }

  /** The keys are no longer frozen. */
  public void cancelShipping() {
    barrier = null;
  }

  /** A migration that could have gone either way is decided. The next checkpoint first says how. */
  void agreeFirst(RoutingMark mark) {
    unagreed = mark;
  }

  /** Starts a checkpoint, if there is something to write and none is under way. */
  public void advance() {
    if (!calls.idle() || (barrier == null && !(pace.allows() && anyUnwritten()))) {
      return;
    }
    List<StoredKey> rows = new ArrayList<>();
    List<T> tuples = new ArrayList<>();
    List<Runnable> told = new ArrayList<>();
    pace.time(
        () -> {
          take(
              awaited.keySet(),
              rows,
              entry -> {
                tuples.addAll(requireNonNull(awaited.get(entry)));
                told.addAll(Objects.requireNonNullElse(listeners.remove(entry), List.of()));
              });
          take(others, rows, entry -> {});
        });
    written.trim();
    writing = tuples;
    long attempt = shipping;
    RoutingMark mark = unagreed;
    unagreed = null;
    calls.make(
        (store, lease) -> {
          if (mark != null) {
            store.agree(lease, mark, false);
          }
          try {
            store.write(lease, attempt, rows);
          } catch (StoreException e) {
            // It may have happened all the same, so the next try cannot build on what was there.
            rows.replaceAll(row -> row.replacing(null));
            throw e;
          }
          return () -> onWritten(attempt, told);
        });
  }

  /** How long until {@link #advance} is due, if nothing else calls it. */
  public long delayNanos() {
    return calls.idle() ? pace.delayNanos() : calls.delayNanos();
  }

  /** How many tuples are applied, but not stored yet. */
  public int waitingCount() {
    return waiting;
  }

  /** The age of the oldest write that the store has not answered; 0 if there is none. */
  public long lagMillis() {
    return calls.waitedMillis();
  }

  public Stream<T> waiting() {
    return Stream.concat(writing.stream(), awaited.values().stream().flatMap(List::stream));
  }

  /** Gives up all that is not stored. */
  void abandon() {
    waiting().forEach(logic::onLost);
    awaited.clear();
    listeners.clear();
    others.clear();
    written.clear();
    writing = List.of();
    waiting = 0;
    barrier = null;
  }

  private boolean anyUnwritten() {
    return !awaited.isEmpty() || !others.isEmpty() || unagreed != null;
  }

  private List<T> await(KeyEntry<S> entry) {
    if (entry.unsaved()) {
      others.remove(entry);
    }
    entry.setUnsaved(true);
    return awaited.computeIfAbsent(entry, first -> new ArrayList<>(2));
  }

  private void take(Set<KeyEntry<S>> entries, List<StoredKey> rows, Consumer<KeyEntry<S>> taken) {
    Iterator<KeyEntry<S>> next = entries.iterator();
    long bytes = 0;
    for (int keys = 0; next.hasNext() && keys < MAX_KEYS && bytes < MAX_BYTES; keys++) {
      KeyEntry<S> entry = next.next();
      StoredKey row = encode.apply(entry);
      byte[] value = row.value();
      bytes += value == null ? 0 : value.length;
      rows.add(written.exchange(row));
      entry.setUnsaved(false);
      taken.accept(entry);
      next.remove();
    }
  }

  private void onWritten(long attempt, List<Runnable> told) {
    waiting -= writing.size();
    writing.forEach(logic::onStored);
    writing = List.of();
    told.forEach(Runnable::run);
    Barrier<S> reached = barrier;
    if (reached != null
        && reached.attempt() == attempt
        && reached.leaving().stream().noneMatch(entry -> entry.unsaved())) {
      barrier = null;
      reached.leaving().forEach(entry -> written.forget(Key.of(entry.key)));
      reached.then().run();
    }
    advance();
  }
}
