package io.evenkeel.protocol.internal.task.migration;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * How keys travel between one pair of tasks: name, open interval, statistics and state. Each end
 * has one, and remembers the large states that went by, so that a second trip takes only their
 * changes.
 */
final class KeyEntryCodec<S> {
  private static final int NO_STATE = 0;
  private static final int WHOLE_STATE = 1;
  private static final int CHANGES = 2;
  private static final int STATE_AHEAD = 3;

  /** A state above this goes ahead of its parcel, which saves copying it in and out. */
  private static final int LARGE_BYTES = 16 * 1024;

  private final KeyedLogic<?, S> logic;
  private final Map<Key, StatePieces> earlier = new HashMap<>();

  /** A key as it arrived, and the size of its encoded state. */
  record Arrival<S>(Key key, KeyEntry<S> entry, int bytes) {}

  KeyEntryCodec(KeyedLogic<?, S> logic) {
    this.logic = logic;
  }

  void write(KeyEntry<S> entry, ByteSink out, Consumer<StatePieces> ahead) {
    Key key = Key.of(entry.key);
    key.write(out);
    out.writeInt(entry.interval);
    out.writeCount(entry.idle());
    out.writeFloat(entry.size);
    entry.writeUsage(out);
    S state = entry.state();
    if (state == null) {
      out.writeByte(NO_STATE);
      return;
    }
    ByteBuffer bytes = logic.serializeToMove(state);
    StatePieces before = earlier.remove(key);
    if (before != null) {
      out.writeByte(CHANGES);
      StateDelta.write(before.joined(), bytes, out);
      return;
    }
    StatePieces whole = remember(key, StatePieces.cut(bytes));
    if (bytes.remaining() > LARGE_BYTES) {
      out.writeByte(STATE_AHEAD);
      ahead.accept(whole);
    } else {
      out.writeByte(WHOLE_STATE);
      out.writeBlock(whole.pieces().get(0));
    }
  }

  Arrival<S> read(ByteSource in, Queue<StatePieces> ahead) {
    Key key = Key.read(in);
    KeyEntry<S> entry = new KeyEntry<>(key.value(), key.hash(), in.readInt());
    entry.setIdle(in.readCount());
    entry.size = in.readFloat();
    entry.readUsage(in);
    int form = in.readByte();
    if (form == NO_STATE) {
      return new Arrival<>(key, entry, 0);
    }
    ByteBuffer bytes =
        form == CHANGES
            ? StateDelta.read(requireNonNull(earlier.remove(key)), in)
            : remember(
                    key,
                    form == STATE_AHEAD ? ahead.remove() : new StatePieces(List.of(in.readBlock())))
                .joined();
    int length = bytes.remaining();
    entry.setState(logic.deserializeMoved(bytes));
    return new Arrival<>(key, entry, length);
  }

  /** No key will travel again. */
  void forget() {
    earlier.clear();
  }

  private StatePieces remember(Key key, StatePieces state) {
    if (state.length() > 2 * StateDelta.BLOCK_BYTES) {
      earlier.put(key, state);
    }
    return state;
  }
}
