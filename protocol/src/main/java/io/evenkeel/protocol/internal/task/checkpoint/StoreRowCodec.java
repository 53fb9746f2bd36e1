package io.evenkeel.protocol.internal.task.checkpoint;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;
import io.evenkeel.protocol.internal.task.metering.IntervalClock;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;

/** Turns a key's entry into its row in the store, and back. Its statistics are not stored. */
final class StoreRowCodec<S> {
  private final KeyedLogic<?, S> logic;
  private final IntervalClock<S> intervals;

  StoreRowCodec(KeyedLogic<?, S> logic, IntervalClock<S> intervals) {
    this.logic = logic;
    this.intervals = intervals;
  }

  StoredKey encode(KeyEntry<S> entry) {
    S state = entry.state();
    if (state == null) {
      return new StoredKey(Key.of(entry.key), null);
    }
    StoredValue value =
        new StoredValue(
            intervals.startMillis(entry.interval),
            intervals.startMillis(entry.interval - entry.idle()),
            logic.serializeToStore(state));
    return new StoredKey(Key.of(entry.key), value.toBytes(), logic.takeIds(state));
  }

  /** Throws if it cannot: to go on without the key would overwrite its state. */
  KeyEntry<S> decode(StoredKey row) {
    Key key = row.key();
    try {
      StoredValue value = StoredValue.fromBytes(requireNonNull(row.value()));
      KeyEntry<S> entry = new KeyEntry<>(key.value(), key.hash(), intervals.at(value.openMillis()));
      entry.setIdle(intervals.at(value.openMillis()) - intervals.at(value.lastTupleMillis()));
      entry.setState(logic.restore(value.state(), row.ids()));
      return entry;
    } catch (RuntimeException e) {
      throw new IllegalStateException(
          "The stored state of the key '%s' cannot be read: %s".formatted(key, e.getMessage()), e);
    }
  }
}
