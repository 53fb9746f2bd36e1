package io.evenkeel.protocol.internal.once;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import org.jspecify.annotations.Nullable;

/**
 * One arrival of a tuple at its key. A replay is in a new tree, so tuples that share both id and
 * tree are siblings, such as a word that is twice in a line, and each of them counts.
 *
 * @param occurrence how many siblings came before it
 * @param output what the bolt emitted for this occurrence; null if the bolt has failed it since
 */
@SuppressWarnings("ArrayRecordComponent")
record Sighting(long id, long tree, int occurrence, byte @Nullable [] output) {
  /** The id, and then a block, so that a search can pass over the rest. */
  void write(ByteSink out) {
    ByteSink rest = new ByteSink();
    rest.writeLong(tree);
    rest.writeCount(occurrence);
    if (output != null) {
      rest.writeBlock(output);
    }
    out.writeLong(id);
    out.writeBlock(rest.toBytes());
  }

  static Sighting read(long id, byte[] block) {
    ByteSource in = new ByteSource(block);
    return new Sighting(id, in.readLong(), in.readCount(), in.hasMore() ? in.readBlock() : null);
  }
}
