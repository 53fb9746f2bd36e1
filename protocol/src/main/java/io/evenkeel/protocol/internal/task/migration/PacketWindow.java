package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * The packets from a losing task to a gaining one. Only a few are under way at a time, so they
 * never fill a queue. When no receipt comes it sends a probe, not the packets: those go again only
 * once the answer shows that they were lost, so a slow way is never made slower.
 */
final class PacketWindow<T> {
  private static final long FIRST_WAIT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
  private static final long LONGEST_WAIT_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final PeerMessage.Route route;
  private final TaskEnvironment<T> environment;
  private final Deque<PeerMessage.Packet<T>> untaken = new ArrayDeque<>();
  private int sent;
  private int probes;
  private int sentAtProbe;

  /** The answers to probes up to this one are from before the last resend. */
  private int outdatedProbes;

  private long waitNanos = FIRST_WAIT_NANOS;
  private long waitingSince;

  PacketWindow(PeerMessage.Route route, TaskEnvironment<T> environment) {
    this.route = route;
    this.environment = environment;
  }

  boolean hasRoom() {
    return untaken.size() < PeerMessage.WINDOW;
  }

  boolean isEmpty() {
    return untaken.isEmpty();
  }

  void send(PeerMessage.Content content, byte[] bytes, List<T> tuples) {
    if (untaken.isEmpty()) {
      waitingSince = environment.ticker().nanos();
    }
    PeerMessage.Packet<T> packet = new PeerMessage.Packet<>(route, sent++, content, bytes, tuples);
    untaken.add(packet);
    environment.peers().accept(packet);
  }

  /** Says whether the receipt has made room. */
  boolean onReceipt(PeerMessage.Receipt<T> receipt) {
    boolean advanced = untaken.removeIf(packet -> packet.sequence() < receipt.taken());
    if (advanced) {
      waitNanos = FIRST_WAIT_NANOS;
      waitingSince = environment.ticker().nanos();
    }
    if (receipt.probe() > outdatedProbes && receipt.arrivedAtProbe() < sentAtProbe) {
      outdatedProbes = probes;
      untaken.stream()
          .filter(packet -> packet.sequence() >= receipt.arrivedAtProbe())
          .forEach(environment.peers());
    }
    return advanced;
  }

  void onTime() {
    long now = environment.ticker().nanos();
    if (!untaken.isEmpty() && now - waitingSince >= waitNanos) {
      waitingSince = now;
      waitNanos = Math.min(2 * waitNanos, LONGEST_WAIT_NANOS);
      if (sent != sentAtProbe) {
        // An earlier probe says nothing of the packets that came after it.
        outdatedProbes = probes;
        sentAtProbe = sent;
      }
      environment.peers().accept(new PeerMessage.Probe<>(route, ++probes));
    }
  }

  /** The tuples that are under way. */
  Stream<T> tuples() {
    return untaken.stream().flatMap(packet -> packet.tuples().stream());
  }

  void clear() {
    untaken.clear();
  }
}
