package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * All that a losing task sends to one gaining task. State is serialised a parcel at a time, as
 * receipts make room, so neither side buffers much of it.
 *
 * <pre>
 * copying --all sent--&gt; copied --the keys are frozen--&gt; shipping changes --all sent--&gt; shipped
 * shipped --commit--&gt; forwarding --the gainer turns out to be gone--&gt; closed
 * </pre>
 */
final class OutgoingTransfer<T, S> {

  /** With the window, these bound how long one turn keeps the task from its tuples. */
  private static final int PARCEL_KEYS = 256;

  private static final int PARCEL_PIECES = 7;
  private static final int PACKET_TUPLES = 256;

  private final KeyedLogic<T, S> logic;
  private final KeyEntryCodec<S> codec;
  private final PacketWindow<T> window;
  private final Deque<Piece> pieces = new ArrayDeque<>();
  private final Deque<T> tuples = new ArrayDeque<>();
  private final BitSet switched = new BitSet();
  private final BitSet announced = new BitSet();
  private Iterator<KeyEntry<S>> entries = Collections.emptyIterator();
  private Stage stage = Stage.COPYING;

  private enum Stage {
    COPYING,
    COPIED,
    SHIPPING_CHANGES,
    SHIPPED,
    FORWARDING,
    CLOSED
  }

  @SuppressWarnings("ArrayRecordComponent")
  private record Piece(byte[] bytes, PeerMessage.Content content) {}

  OutgoingTransfer(
      PeerMessage.Route route, KeyedLogic<T, S> logic, TaskEnvironment<T> environment) {
    this.logic = logic;
    this.codec = new KeyEntryCodec<>(logic);
    this.window = new PacketWindow<>(route, environment);
  }

  void copy(List<KeyEntry<S>> leaving) {
    require(Stage.COPYING);
    entries = leaving.iterator();
    send();
  }

  void shipChanges(List<KeyEntry<S>> leaving) {
    require(Stage.COPIED);
    stage = Stage.SHIPPING_CHANGES;
    entries = leaving.stream().filter(entry -> !entry.copied()).iterator();
    send();
  }

  /** Whether the gainer may have all the state, and so may have acked. */
  boolean shipped() {
    return stage.compareTo(Stage.SHIPPED) >= 0;
  }

  /** Keeps a frozen key's tuple, to forward it after the commit. */
  void add(T tuple) {
    if (stage == Stage.CLOSED) {
      logic.reject(tuple);
      return;
    }
    tuples.add(tuple);

    if (stage == Stage.FORWARDING) {
      send();
    }
  }

  /** The tuples that it keeps, which go back to the task after an abort. */
  List<T> kept() {
    return List.copyOf(tuples);
  }

  void startForwarding() {
    require(Stage.SHIPPED);
    stage = Stage.FORWARDING;
    codec.forget();
  }

  /** These senders will send no more tuples this way. */
  void onSwitched(BitSet senders) {
    switched.or(senders);
    send();
  }

  /** Says whether the receipt has made room. */
  boolean onReceipt(PeerMessage.Receipt<T> receipt) {
    boolean advanced = window.onReceipt(receipt);
    send();
    return advanced;
  }

  /** The gainer has lost the keys with its worker. Only a replay can bring their tuples there. */
  void close() {
    stage = Stage.CLOSED;
    waiting().toList().forEach(logic::reject);
    tuples.clear();
    window.clear();
  }

  void onTime() {
    window.onTime();
  }

  boolean finished(int senders) {
    return stage == Stage.CLOSED || (announced.cardinality() == senders && window.isEmpty());
  }

  int waitingCount() {
    return tuples.size();
  }

  Stream<T> waiting() {
    return Stream.concat(window.tuples(), tuples.stream());
  }

  private void send() {
    while (window.hasRoom()) {
      if (stage == Stage.COPYING || stage == Stage.SHIPPING_CHANGES) {
        sendState();
      } else if (stage == Stage.FORWARDING && !(tuples.isEmpty() && announced.equals(switched))) {
        sendTuples();
      } else {
        return;
      }
    }
  }

  private void sendState() {
    if (pieces.isEmpty()) {
      packParcel();
    }
    Piece piece = pieces.remove();
    if (piece.content() == PeerMessage.Content.END_OF_COPY) {
      stage = Stage.COPIED;
    } else if (piece.content() == PeerMessage.Content.END_OF_CHANGES) {
      stage = Stage.SHIPPED;
    }
    window.send(piece.content(), piece.bytes(), List.of());
  }

  private void packParcel() {
    ByteSink parcel = new ByteSink();
    for (int keys = 0;
        entries.hasNext()
            && keys < PARCEL_KEYS
            && parcel.size() < StatePieces.PIECE_BYTES / 2
            && pieces.size() < PARCEL_PIECES;
        keys++) {
      KeyEntry<S> entry = entries.next();
      codec.write(entry, parcel, state -> queue(state, PeerMessage.Content.END_OF_STATE));
      entry.setCopied(true);
    }
    PeerMessage.Content end =
        stage == Stage.COPYING
            ? PeerMessage.Content.END_OF_COPY
            : PeerMessage.Content.END_OF_CHANGES;
    queue(
        StatePieces.cut(ByteBuffer.wrap(parcel.toBytes())),
        entries.hasNext() ? PeerMessage.Content.END_OF_PARCEL : end);
  }

  private void queue(StatePieces whole, PeerMessage.Content end) {
    for (Iterator<byte[]> each = whole.pieces().iterator(); each.hasNext(); ) {
      pieces.add(new Piece(each.next(), each.hasNext() ? PeerMessage.Content.PART : end));
    }
  }

  private void sendTuples() {
    List<T> some = new ArrayList<>();
    while (!tuples.isEmpty() && some.size() < PACKET_TUPLES) {
      some.add(tuples.remove());
    }
    if (tuples.isEmpty()) {
      // Only behind the last tuple of these senders.
      announced.or(switched);
    }

    window.send(PeerMessage.Content.TUPLES, announced.toByteArray(), some);
  }

  private void require(Stage expected) {
    if (stage != expected) {
      throw new IllegalStateException("a transfer is " + stage + " where it must be " + expected);
    }
  }
}
