package io.evenkeel.protocol.internal.once;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.task.state.PartLogic;
import java.util.List;

/**
 * Parts that keep each tuple's effect apart. Only the owner knows the key's ids, and a replay could
 * not be taken out of a shared state again. So a helper executes each tuple on an empty state, and
 * holds its output; the owner merges those that are new, and answers with the output of the others.
 */
final class ExactlyOnceParts<T, S> implements PartLogic<T, Object> {
  private final ExactlyOnceLogic<T, S> ids;
  private final KeyedLogic<T, S> inner;
  private final PartLogic<T, S> plain;
  private final OutputGate<T> gate;
  private final HorizonClock clock;

  ExactlyOnceParts(
      ExactlyOnceLogic<T, S> ids, KeyedLogic<T, S> inner, OutputGate<T> gate, HorizonClock clock) {
    this.ids = ids;
    this.inner = inner;
    this.plain = inner.parts();
    this.gate = gate;
    this.clock = clock;
  }

  /** It takes the tuple for the first with its id, as nearly all are. */
  @Override
  public void apply(T tuple, KeyEntry<Object> part) {
    ByteSink out = part.state() instanceof ByteSink earlier ? earlier : new ByteSink();
    part.setState(out);
    long id = gate.idOf(tuple);
    KeyEntry<S> own = KeyEntry.forPart(part.key, part.hash);
    byte[] output =
        gate.record(tuple, part, TupleIds.with(id, 0), () -> inner.applyToPart(tuple, own));
    gate.takeFailed().forEach(gate::onFailedTooLate);
    out.writeByte(output == null ? 0 : 1);
    if (output != null) {
      out.writeLong(id);
      out.writeLong(gate.treeOf(tuple));
      out.writeBlock(output);
      out.writeBlock(plain.pack(own));
    }
  }

  @Override
  public byte[] pack(KeyEntry<Object> part) {
    return ((ByteSink) requireNonNull(part.state())).toBytes();
  }

  /**
   * Answers, for each tuple, 0 if the helper's output stands, or else its occurrence + 1 and
   * output.
   */
  @Override
  public byte[] merge(byte[] part, KeyEntry<Object> whole) {
    clock.onApplied();
    ByteSink answer = new ByteSink();
    for (ByteSource in = new ByteSource(part); in.hasMore(); ) {
      if (in.readByte() == 0) {
        answer.writeCount(0);
        continue;
      }
      Sighting guess = new Sighting(in.readLong(), in.readLong(), 0, in.readBlock());
      byte[] effect = in.readBlock();
      Sighting truth = ids.mergeIfNew(whole, guess, own -> plain.merge(effect, own));
      if (truth == null) {
        answer.writeCount(0);
      } else {
        answer.writeCount(truth.occurrence() + 1);
        answer.writeBlock(requireNonNull(truth.output()));
      }
    }
    return answer.toBytes();
  }

  @Override
  public void onMergeStored() {
    clock.onStored();
  }

  @Override
  public void onMerged(List<T> tuples, byte[] answer) {
    ByteSource in = new ByteSource(answer);
    for (T tuple : tuples) {
      int occurrence = in.readCount() - 1;
      if (occurrence >= 0) {
        gate.discard(tuple);
        gate.repeat(
            tuple,
            KeyEntry.forPart(null, 0),
            TupleIds.with(gate.idOf(tuple), occurrence),
            in.readBlock());
      }
      gate.release(tuple);
      inner.onStored(tuple);
    }
  }

  /** A second copy would be in the same tree, and so pass for a sibling. A replay does not. */
  @Override
  public boolean mayRepeat() {
    return false;
  }
}
