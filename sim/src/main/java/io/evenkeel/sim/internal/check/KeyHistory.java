package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import java.nio.ByteBuffer;

/**
 * The state that simulated tasks keep for a key. Two are equal only if the same tuples and the same
 * ends of intervals were applied to them, in the same order.
 *
 * @param tuples how many its owners have applied; those of merged parts show only in the digest
 * @param closed the last interval that was closed
 */
public record KeyHistory(Key key, long tuples, long digest, long closed) {
  private static final long MIXER = 0x9e3779b97f4a7c15L;
  private static final long NEVER = Long.MIN_VALUE;

  public static KeyHistory empty(Key key, long openInterval) {
    return new KeyHistory(key, 0, 0, openInterval - 1);
  }

  /** A helper's part, which has a number of its own in place of a digest. */
  public static KeyHistory part(Key key, long number, long tuples) {
    return new KeyHistory(key, tuples, number, NEVER);
  }

  public boolean isPart() {
    return closed == NEVER;
  }

  public KeyHistory merging(KeyHistory part) {
    return new KeyHistory(
        key, tuples, (digest * MIXER - part.digest) * MIXER + part.tuples, closed);
  }

  public KeyHistory with(SimTuple tuple) {
    long next = (digest * MIXER + tuple.sender().index()) * MIXER + tuple.sequence();
    TupleOrigin origin = tuple.origin();
    if (origin != null) {
      // A sender's successor counts from 1 again.
      next = (next * MIXER + origin.record()) * MIXER + origin.count();
    }
    return new KeyHistory(key, tuples + 1, next, closed);
  }

  public KeyHistory closing(long interval) {
    return new KeyHistory(key, tuples, digest * MIXER + interval, interval);
  }

  /** The padding depends on its place, so that chunks which are swapped or doubled show. */
  public byte[] toBytes(int padding) {
    byte[] name = key.toBytes();
    int words = padding / Long.BYTES;
    ByteBuffer out = ByteBuffer.allocate(Integer.BYTES + name.length + (3 + words) * Long.BYTES);
    out.putInt(name.length).put(name).putLong(tuples).putLong(digest).putLong(closed);
    for (int word = 0; word < words; word++) {
      out.putLong(digest + word);
    }
    return out.array();
  }

  /** Throws an unchecked exception if the bytes are damaged. */
  public static KeyHistory fromBytes(byte[] bytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes);
    byte[] name = new byte[in.getInt()];
    in.get(name);
    KeyHistory read = new KeyHistory(Key.fromBytes(name), in.getLong(), in.getLong(), in.getLong());
    for (int word = 0; in.hasRemaining(); word++) {
      if (in.getLong() != read.digest + word) {
        throw new IllegalArgumentException(
            "the state of " + SimTuple.name(read.key) + " is damaged");
      }
    }
    return read;
  }
}
