package io.evenkeel.protocol.internal.once;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.bytes.ByteBuffers;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.store.StoredIds;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.task.state.PartLogic;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies each tuple once, however often it comes within the horizon. A key's ids are part of its
 * state as the task sees it, so they are stored in the same write and move in the same migration.
 * The inner logic sees only its own part, which may be erased while the ids live on.
 *
 * @param <T> a tuple
 * @param <S> one key's state in the inner logic
 */
public final class ExactlyOnceLogic<T, S> implements KeyedLogic<T, Object> {
  private static final int HAS_IDS = 1;
  private static final int HAS_STATE = 2;

  private final KeyedLogic<T, S> inner;
  private final OutputGate<T> gate;
  private final long horizonMillis;
  private final HorizonClock clock;

  /** At least one of the two is there. */
  private static final class StateWithIds<S> {
    @Nullable S state;
    @Nullable IdLog ids;
  }

  /**
   * The clock must not jump, and need not agree with any other task's. It should stand while the
   * store is away, since other tasks' tuples then keep their trees, and this task's ids, in use.
   */
  public ExactlyOnceLogic(
      KeyedLogic<T, S> inner, OutputGate<T> gate, long horizonMillis, LongSupplier millis) {
    this.inner = inner;
    this.gate = gate;
    this.horizonMillis = horizonMillis;
    this.clock = new HorizonClock(millis);
  }

  @Override
  public void apply(T tuple, KeyEntry<Object> entry) {
    clock.onApplied();
    // Or what a missed tick emits would count as this tuple's, and be dropped or repeated with it.
    visit(entry, inner::catchUp);
    StateWithIds<S> kept = keptIn(entry);
    long id = gate.idOf(tuple);
    long tree = gate.treeOf(tuple);
    List<Sighting> earlier = kept.ids == null ? List.of() : kept.ids.find(id);
    int occurrence = nextOccurrence(earlier, tree);
    long origin = TupleIds.with(id, occurrence);
    byte[] output = outputOf(earlier, occurrence);
    if (output == null) {
      KeyEntry<S> own = innerEntry(entry);
      output = gate.record(tuple, entry, origin, () -> inner.apply(tuple, own));
      kept.state = own.state();
    } else {
      gate.repeat(tuple, entry, origin, output);
    }
    forgetFailed(kept);
    if (output != null) {
      // A replay is noted too: its siblings count from it, and the horizon starts again.
      kept.ids = Objects.requireNonNullElseGet(kept.ids, IdLog::new);
      kept.ids.add(new Sighting(id, tree, occurrence, output), clock.millis());
    }
    put(entry, kept);
  }

  @Override
  public PartLogic<T, Object> parts() {
    return new ExactlyOnceParts<>(this, inner, gate, clock);
  }

  /**
   * Notes a tuple that a helper has executed, and merges its effect unless it is a replay.
   *
   * @return null if the output that the helper holds is right, with its ids; else the one that is
   */
  @Nullable Sighting mergeIfNew(
      KeyEntry<Object> entry, Sighting guess, Consumer<KeyEntry<S>> merge) {
    IdLog ids = Objects.requireNonNullElseGet(keptIn(entry).ids, IdLog::new);
    List<Sighting> earlier = ids.find(guess.id());
    int occurrence = nextOccurrence(earlier, guess.tree());
    byte[] before = outputOf(earlier, occurrence);
    if (before == null) {
      call(entry, OptionalLong.empty(), merge);
    }
    byte[] output = requireNonNull(before == null ? guess.output() : before);
    Sighting truth = new Sighting(guess.id(), guess.tree(), occurrence, output);
    ids.add(truth, clock.millis());
    StateWithIds<S> kept = keptIn(entry);
    kept.ids = ids;
    put(entry, kept);
    return before == null && (occurrence == 0 || output.length == 0) ? null : truth;
  }

  @Override
  public void onStored(T tuple) {
    clock.onStored();
    gate.release(tuple);
    inner.onStored(tuple);
  }

  @Override
  public void onLost(T tuple) {
    gate.discard(tuple);
    inner.onLost(tuple);
  }

  @Override
  public void closeInterval(KeyEntry<Object> entry, long interval) {
    StateWithIds<S> kept = keptIn(entry);
    if (kept.state != null) {
      call(
          entry,
          OptionalLong.of(TupleIds.with(entry.hash, interval)),
          own -> inner.closeInterval(own, interval));
    }
    IdLog ids = kept.ids;
    if (ids != null) {
      ids.forgetBefore(clock.millis() - horizonMillis);
      // Until the log is empty, the store learns of that with the key's next tuple.
      if (ids.isEmpty()) {
        kept.ids = null;
        put(entry, kept);
      }
    }
  }

  @Override
  public void expire(KeyEntry<Object> entry) {
    if (keptIn(entry).state != null) {
      visit(entry, inner::expire);
    }
  }

  /** Lets a timer work on the inner logic's part of a key's state. */
  public void visit(KeyEntry<Object> entry, Consumer<KeyEntry<S>> visitor) {
    call(entry, OptionalLong.empty(), visitor);
  }

  /** The key as the inner logic sees it. Setting its state has no effect. */
  public KeyEntry<S> innerEntry(KeyEntry<Object> entry) {
    KeyEntry<S> own = new KeyEntry<>(entry.key, entry.hash, entry.interval);
    own.setState(keptIn(entry).state);
    own.setChanged(false);
    own.setPart(entry.isPart());
    return own;
  }

  @Override
  public double sizeOf(Object state) {
    StateWithIds<S> kept = cast(state);
    return (kept.state == null ? 0 : inner.sizeOf(kept.state))
        + (double) (kept.ids == null ? 0 : kept.ids.bytes());
  }

  /** The form for migrations; a row takes {@link #serializeToStore} and {@link #takeIds}. */
  @Override
  public byte[] serialize(Object state) {
    StateWithIds<S> kept = cast(state);
    ByteSink out = new ByteSink();
    out.writeByte((kept.ids == null ? 0 : HAS_IDS) | (kept.state == null ? 0 : HAS_STATE));
    if (kept.ids != null) {
      kept.ids.write(out, clock.millis());
    }
    if (kept.state != null) {
      out.writeBlock(ByteBuffers.copyOf(inner.serializeToMove(kept.state)));
    }
    return out.toBytes();
  }

  @Override
  public Object deserialize(byte[] bytes) {
    ByteSource in = new ByteSource(bytes);
    int parts = in.readByte();
    StateWithIds<S> kept = new StateWithIds<>();
    kept.ids = (parts & HAS_IDS) == 0 ? null : IdLog.read(in, clock.millis());
    kept.state =
        (parts & HAS_STATE) == 0 ? null : inner.deserializeMoved(ByteBuffer.wrap(in.readBlock()));
    return kept;
  }

  @Override
  public byte @Nullable [] serializeToStore(Object state) {
    S own = cast(state).state;
    return own == null ? null : inner.serializeToStore(own);
  }

  @Override
  public @Nullable StoredIds takeIds(Object state) {
    IdLog ids = cast(state).ids;
    return ids == null ? null : ids.takeChanges(clock.millis());
  }

  @Override
  public @Nullable Object restore(byte @Nullable [] state, @Nullable StoredIds ids) {
    StateWithIds<S> kept = new StateWithIds<>();
    kept.state = inner.restore(state, null);
    kept.ids = ids == null ? null : IdLog.restore(ids, clock.millis());
    return kept.state == null && kept.ids == null ? null : kept;
  }

  @Override
  public void inspect(Object state) {
    S own = cast(state).state;
    if (own != null) {
      inner.inspect(own);
    }
  }

  @Override
  public @Nullable Object keyOf(T tuple) {
    return inner.keyOf(tuple);
  }

  @Override
  public int senderOf(T tuple) {
    return inner.senderOf(tuple);
  }

  @Override
  public long expiryMillis() {
    return inner.expiryMillis();
  }

  @Override
  public double cost(T tuple, long nanos) {
    return inner.cost(tuple, nanos);
  }

  @Override
  public void reject(T tuple) {
    inner.reject(tuple);
  }

  private void call(KeyEntry<Object> entry, OptionalLong origin, Consumer<KeyEntry<S>> work) {
    KeyEntry<S> own = innerEntry(entry);
    gate.follow(entry, origin, () -> work.accept(own));
    StateWithIds<S> kept = keptIn(entry);
    if (forgetFailed(kept) || own.changed()) {
      kept.state = own.state();
      put(entry, kept);
    }
  }

  /**
   * A bolt that fails a tuple which it had kept asks for that tuple again. Answers whether it has.
   */
  private boolean forgetFailed(StateWithIds<S> kept) {
    boolean any = false;
    for (T tuple : gate.takeFailed()) {
      long id = gate.idOf(tuple);
      IdLog ids = kept.ids;
      List<Sighting> earlier = ids == null ? List.of() : ids.find(id);
      if (ids == null || earlier.isEmpty()) {
        gate.onFailedTooLate(tuple);
        continue;
      }
      int last =
          earlier.stream()
              .mapToInt(Sighting::occurrence)
              .filter(one -> outputOf(earlier, one) != null)
              .max()
              .orElse(0);
      ids.add(new Sighting(id, OutputGate.NO_TREE, last, null), clock.millis());
      any = true;
    }
    return any;
  }

  private static int nextOccurrence(List<Sighting> earlier, long tree) {
    for (int i = earlier.size() - 1; i >= 0 && tree != OutputGate.NO_TREE; i--) {
      if (earlier.get(i).tree() == tree) {
        return earlier.get(i).occurrence() + 1;
      }
    }
    return 0;
  }

  /** Null unless this occurrence is in effect. */
  private static byte @Nullable [] outputOf(List<Sighting> earlier, int occurrence) {
    for (int i = earlier.size() - 1; i >= 0; i--) {
      if (earlier.get(i).occurrence() == occurrence) {
        return earlier.get(i).output();
      }
    }
    return null;
  }

  private void put(KeyEntry<Object> entry, StateWithIds<S> kept) {
    entry.setState(kept.state == null && kept.ids == null ? null : kept);
  }

  private StateWithIds<S> keptIn(KeyEntry<Object> entry) {
    Object state = entry.state();
    return state == null ? new StateWithIds<>() : cast(state);
  }

  @SuppressWarnings("unchecked")
  private StateWithIds<S> cast(Object state) {
    return (StateWithIds<S>) state;
  }
}
