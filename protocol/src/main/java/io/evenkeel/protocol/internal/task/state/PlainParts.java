package io.evenkeel.protocol.internal.task.state;

import io.evenkeel.protocol.internal.bytes.ByteBuffers;
import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import java.nio.ByteBuffer;
import java.util.List;

/** A part that is one state, made by all of its tuples. */
record PlainParts<T, S>(KeyedLogic<T, S> logic) implements PartLogic<T, S> {
  @Override
  public void apply(T tuple, KeyEntry<S> part) {
    logic.applyToPart(tuple, part);
  }

  @Override
  public byte[] pack(KeyEntry<S> part) {
    ByteSink out = new ByteSink();
    S state = part.state();
    if (state != null) {
      out.writeBlock(ByteBuffers.copyOf(logic.serializeToMove(state)));
    }
    return out.toBytes();
  }

  @Override
  public byte[] merge(byte[] part, KeyEntry<S> whole) {
    if (part.length > 0) {
      logic.merge(whole, logic.deserializeMoved(ByteBuffer.wrap(new ByteSource(part).readBlock())));
    }
    return new byte[0];
  }

  @Override
  public void onMerged(List<T> tuples, byte[] answer) {
    tuples.forEach(logic::onStored);
  }

  /**
   * A crash may double a tuple's effect here in any case, and without acking nothing is replayed.
   */
  @Override
  public boolean mayRepeat() {
    return true;
  }
}
