package io.evenkeel.protocol.internal.task.state;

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
    S state = part.state();
    if (state == null) {
      return new byte[0];
    }
    // One byte more, since a user's codec may give none.
    ByteBuffer bytes = logic.serializeToMove(state);
    return ByteBuffer.allocate(bytes.remaining() + 1).put(bytes).array();
  }

  @Override
  public byte[] merge(byte[] part, KeyEntry<S> whole) {
    if (part.length > 0) {
      logic.merge(whole, logic.deserializeMoved(ByteBuffer.wrap(part, 0, part.length - 1)));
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
