package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.bytes.ByteBuffers;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/**
 * All that a gaining task receives from one losing task. State waits here until the commit. After
 * that, a sender's new tuples wait here until the loser has forwarded the last of its old ones.
 *
 * <pre>
 * copying --end of the copy--&gt; copied --end of the changes--&gt; complete --commit--&gt; taking tuples
 * </pre>
 */
final class IncomingTransfer<T, S> {
  private final PeerMessage.Route back;
  private final int senders;
  private final HandoverHost<T, S> host;
  private final KeyedLogic<T, S> logic;
  private final KeyEntryCodec<S> codec;
  private final Deque<PeerMessage.Packet<T>> untaken = new ArrayDeque<>();
  private final List<byte[]> pieces = new ArrayList<>();
  private final Queue<StatePieces> statesAhead = new ArrayDeque<>();
  private final Map<Key, KeyEntryCodec.Arrival<S>> arrivals = new LinkedHashMap<>();
  private final BitSet finishedSenders = new BitSet();
  private List<T> early = new ArrayList<>();
  private Stage stage = Stage.COPYING;
  private boolean loserGone;
  private int arrived;
  private int probe;
  private int arrivedAtProbe;

  private enum Stage {
    COPYING,
    COPIED,
    COMPLETE,
    TAKING_TUPLES
  }

  IncomingTransfer(
      PeerMessage.Route back, int senders, HandoverHost<T, S> host, KeyedLogic<T, S> logic) {
    this.back = back;
    this.senders = senders;
    this.host = host;
    this.logic = logic;
    this.codec = new KeyEntryCodec<>(logic);
  }

  /**
   * Drops a packet that follows a gap. The loser's next probe finds that. It also drops one from a
   * loser that has been replaced, whose tuples newer ones may have passed by now.
   */
  void onPacket(PeerMessage.Packet<T> packet) {
    if (packet.sequence() == arrived && !loserGone) {
      arrived++;
      untaken.add(packet);
    }
  }

  void onProbe(PeerMessage.Probe<T> latest) {
    probe = latest.number();
    arrivedAtProbe = arrived;
  }

  void onLoserGone() {
    loserGone = true;
  }

  /** Takes the packets that it can take now, and says whether there were any. */
  boolean take() {
    int before = untaken.size();
    while (!untaken.isEmpty()) {
      if (untaken.element().content() != PeerMessage.Content.TUPLES) {
        takeState(untaken.remove());
      } else if (stage == Stage.TAKING_TUPLES && host.hasRoom()) {
        takeTuples(untaken.remove());
      } else {
        break;
      }
    }
    if (loserGone && untaken.isEmpty() && !finished()) {
      finishedSenders.set(0, senders);
      admitEarly();
    }
    return untaken.size() < before;
  }

  PeerMessage.Receipt<T> receipt() {
    return new PeerMessage.Receipt<>(back, arrived - untaken.size(), probe, arrivedAtProbe);
  }

  boolean copied() {
    return stage != Stage.COPYING;
  }

  boolean complete() {
    return stage.compareTo(Stage.COMPLETE) >= 0;
  }

  boolean finished() {
    return finishedSenders.cardinality() == senders;
  }

  int keys() {
    return arrivals.size();
  }

  long bytes() {
    return arrivals.values().stream().mapToLong(KeyEntryCodec.Arrival::bytes).sum();
  }

  /** After the commit: gives up the keys, for the task to install. */
  List<KeyEntry<S>> commit() {
    if (stage != Stage.COMPLETE) {
      throw new IllegalStateException("a batch committed while its state was still " + stage);
    }
    stage = Stage.TAKING_TUPLES;
    List<KeyEntry<S>> entries =
        arrivals.values().stream().map(KeyEntryCodec.Arrival::entry).toList();
    arrivals.clear();
    codec.forget();
    return entries;
  }

  /**
   * Keeps a tuple that came straight from its sender, if older ones may still come by the loser.
   */
  boolean keepIfEarly(T tuple) {
    return !finishedSenders.get(logic.senderOf(tuple)) && early.add(tuple);
  }

  List<T> early() {
    return early;
  }

  private void takeState(PeerMessage.Packet<T> packet) {
    pieces.add(packet.bytes());
    if (packet.content() == PeerMessage.Content.PART) {
      return;
    }
    StatePieces whole = new StatePieces(List.copyOf(pieces));
    pieces.clear();
    if (packet.content() == PeerMessage.Content.END_OF_STATE) {
      statesAhead.add(whole);
      return;
    }
    for (ByteSource in = new ByteSource(ByteBuffers.copyOf(whole.joined())); in.hasMore(); ) {
      KeyEntryCodec.Arrival<S> arrival = codec.read(in, statesAhead);
      arrivals.put(arrival.key(), arrival);
    }
    if (packet.content() == PeerMessage.Content.END_OF_COPY) {
      stage = Stage.COPIED;
    } else if (packet.content() == PeerMessage.Content.END_OF_CHANGES) {
      stage = Stage.COMPLETE;
    }
  }

  private void takeTuples(PeerMessage.Packet<T> packet) {
    packet.tuples().forEach(host::admit);
    BitSet finished = BitSet.valueOf(packet.bytes());
    if (!finished.equals(finishedSenders)) {
      finishedSenders.or(finished);
      admitEarly();
    }
  }

  private void admitEarly() {
    List<T> waited = early;
    early = new ArrayList<>();
    waited.stream().filter(tuple -> !keepIfEarly(tuple)).forEach(host::admit);
  }
}
