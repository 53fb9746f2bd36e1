package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.message.Chunk;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The state that a gaining task receives from one losing task. It waits here until the commit. */
final class Incoming<S> {
  private final KeyedLogic<?, S> logic;
  private final Map<Integer, Chunk> early = new HashMap<>();
  private final ByteArrayOutputStream parcel = new ByteArrayOutputStream();
  private final List<KeyEntry<S>> entries = new ArrayList<>();
  private int received;
  private long bytes;
  private boolean complete;

  Incoming(KeyedLogic<?, S> logic) {
    this.logic = logic;
  }

  /** Takes chunks in any order, and answers how many it has without a gap. */
  int onChunk(Chunk chunk) {
    if (chunk.sequence() >= received && chunk.sequence() < received + Outgoing.WINDOW) {
      early.put(chunk.sequence(), chunk);
    }
    for (Chunk next = early.remove(received); next != null; next = early.remove(received)) {
      append(next);
      received++;
    }
    return received;
  }

  private void append(Chunk chunk) {
    parcel.writeBytes(chunk.bytes());
    bytes += chunk.bytes().length;
    if (chunk.ends() != Chunk.Ends.NOTHING) {
      ByteSource in = new ByteSource(parcel.toByteArray());
      parcel.reset();
      while (in.hasMore()) {
        entries.add(Parcels.read(in, logic));
      }
    }
    complete = chunk.ends() == Chunk.Ends.TRANSFER;
  }

  boolean complete() {
    return complete;
  }

  List<KeyEntry<S>> entries() {
    return entries;
  }

  long bytes() {
    return bytes;
  }
}
