package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.message.StateChunk;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryCodec;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * The state that a losing task ships to one gaining task. It is serialised a parcel at a time, as
 * the gainer's acks make room, so neither side nor the controller buffers much of it.
 */
public final class OutgoingTransfer<S> {
  public static final int CHUNK_BYTES = 64 * 1024;
  public static final int WINDOW = 8;

  private final Attempt attempt;
  private final int from;
  private final int to;
  private final Iterator<KeyEntry<S>> entries;
  private final KeyedLogic<?, S> logic;
  private final Consumer<ToCoordinator> coordinator;

  private final Deque<StateChunk> unsent = new ArrayDeque<>();
  private final Deque<StateChunk> unacked = new ArrayDeque<>();
  private int sequence;
  private boolean packedAll;
  private boolean advanced = true;

  OutgoingTransfer(
      Attempt attempt,
      int from,
      int to,
      List<KeyEntry<S>> entries,
      KeyedLogic<?, S> logic,
      Consumer<ToCoordinator> coordinator) {
    this.attempt = attempt;
    this.from = from;
    this.to = to;
    this.entries = entries.iterator();
    this.logic = logic;
    this.coordinator = coordinator;
  }

  void fillWindow() {
    while (unacked.size() < WINDOW && !(packedAll && unsent.isEmpty())) {
      if (unsent.isEmpty()) {
        packParcel();
      }
      StateChunk chunk = unsent.remove();
      unacked.add(chunk);
      coordinator.accept(chunk);
    }
  }

  void onAck(int received) {
    advanced |= unacked.removeIf(chunk -> chunk.sequence() < received);
    fillWindow();
  }

  /** Sends the window again if no ack has come since the last call. */
  void repeat() {
    if (!advanced) {
      unacked.forEach(coordinator);
    }
    advanced = false;
  }

  private void packParcel() {
    ByteSink parcel = new ByteSink();
    while (entries.hasNext() && parcel.size() < CHUNK_BYTES) {
      KeyEntryCodec.write(entries.next(), logic, parcel);
    }
    packedAll = !entries.hasNext();
    byte[] bytes = parcel.toBytes();
    int start = 0;
    for (; bytes.length - start > CHUNK_BYTES; start += CHUNK_BYTES) {
      add(StateChunk.Ends.NOTHING, Arrays.copyOfRange(bytes, start, start + CHUNK_BYTES));
    }
    add(
        packedAll ? StateChunk.Ends.TRANSFER : StateChunk.Ends.PARCEL,
        Arrays.copyOfRange(bytes, start, bytes.length));
  }

  private void add(StateChunk.Ends ends, byte[] bytes) {
    unsent.add(new StateChunk(attempt, from, to, sequence++, ends, bytes));
  }
}
