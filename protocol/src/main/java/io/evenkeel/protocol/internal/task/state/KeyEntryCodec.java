package io.evenkeel.protocol.internal.task.state;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;

/** How a key travels: its name, open interval, statistics and state. */
public final class KeyEntryCodec {
  private KeyEntryCodec() {}

  public static <S> void write(KeyEntry<S> entry, KeyedLogic<?, S> logic, ByteSink out) {
    Key.of(entry.key).write(out);
    out.writeInt(entry.interval);
    out.writeCount(entry.idle());
    out.writeFloat(entry.size);
    entry.writeUsage(out);
    S state = entry.state();
    out.writeByte(state == null ? 0 : 1);
    if (state != null) {
      out.writeBlock(logic.serialize(state));
    }
  }

  public static <S> KeyEntry<S> read(ByteSource in, KeyedLogic<?, S> logic) {
    Key key = Key.read(in);
    KeyEntry<S> entry = new KeyEntry<>(key.value(), key.hash(), in.readInt());
    entry.setIdle(in.readCount());
    entry.size = in.readFloat();
    entry.readUsage(in);
    if (in.readByte() != 0) {
      entry.setState(logic.deserialize(in.readBlock()));
    }
    return entry;
  }
}
