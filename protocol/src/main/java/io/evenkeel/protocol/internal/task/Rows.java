package io.evenkeel.protocol.internal.task;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.store.StoredKey;
import io.evenkeel.protocol.internal.store.StoredValue;

/** Turns a key's entry into its row in the store, and back. Its statistics are not stored. */
final class Rows<S> {
  private final KeyedLogic<?, S> logic;
  private final Intervals<S> intervals;

  Rows(KeyedLogic<?, S> logic, Intervals<S> intervals) {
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
            logic.serialize(state));
    return new StoredKey(Key.of(entry.key), value.toBytes());
  }

  /** Throws if it cannot: to go on without the key would overwrite its state. */
  KeyEntry<S> decode(StoredKey row) {
    Key key = row.key();
    try {
      StoredValue value = StoredValue.fromBytes(requireNonNull(row.value()));
      KeyEntry<S> entry = new KeyEntry<>(key.value(), key.hash(), intervals.at(value.openMillis()));
      entry.setIdle(intervals.at(value.openMillis()) - intervals.at(value.lastTupleMillis()));
      entry.setState(logic.deserialize(value.state()));
      return entry;
    } catch (RuntimeException e) {
      throw new IllegalStateException(
          "The stored state of the key '%s' cannot be read: %s".formatted(key, e.getMessage()), e);
    }
  }
}
