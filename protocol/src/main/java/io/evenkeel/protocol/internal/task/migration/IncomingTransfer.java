package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.message.StateChunk;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryCodec;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The state that a gaining task receives from one losing task. It waits here until the commit. */
final class IncomingTransfer<S> {
  private final KeyedLogic<?, S> logic;
  private final Map<Integer, StateChunk> early = new HashMap<>();
  private final ByteArrayOutputStream parcel = new ByteArrayOutputStream();
  private final List<KeyEntry<S>> entries = new ArrayList<>();
  private int received;
  private long bytes;
  private boolean complete;

  IncomingTransfer(KeyedLogic<?, S> logic) {
    this.logic = logic;
  }

  /** Takes chunks in any order, and answers how many it has without a gap. */
  int onChunk(StateChunk chunk) {
    if (chunk.sequence() >= received && chunk.sequence() < received + OutgoingTransfer.WINDOW) {
      early.put(chunk.sequence(), chunk);
    }
    for (StateChunk next = early.remove(received); next != null; next = early.remove(received)) {
      append(next);
      received++;
    }
    return received;
  }

  private void append(StateChunk chunk) {
    parcel.writeBytes(chunk.bytes());
    bytes += chunk.bytes().length;
    if (chunk.ends() != StateChunk.Ends.NOTHING) {
      ByteSource in = new ByteSource(parcel.toByteArray());
      parcel.reset();
      while (in.hasMore()) {
        entries.add(KeyEntryCodec.read(in, logic));
      }
    }
    complete = chunk.ends() == StateChunk.Ends.TRANSFER;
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
