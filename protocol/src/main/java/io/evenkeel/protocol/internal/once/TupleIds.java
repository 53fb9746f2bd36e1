package io.evenkeel.protocol.internal.once;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;

/** Makes an id from its parts. Ids are stored, so this never changes. */
public final class TupleIds {
  private static final Hasher64 HASHER = Hashing.komihash5_0();

  private TupleIds() {}

  public static long with(long id, long part) {
    return HASHER.hashLongLongToLong(id, part);
  }
}
