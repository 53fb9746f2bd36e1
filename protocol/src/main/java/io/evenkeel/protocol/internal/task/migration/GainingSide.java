package io.evenkeel.protocol.internal.task.migration;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The keys that come to a task in one migration, from each of their losers. */
final class GainingSide<T, S> {
  private final BatchShare share;
  private final HandoverHost<T, S> host;
  private final Consumer<PeerMessage<T>> peers;
  private final Map<Integer, IncomingTransfer<T, S>> transfers = new TreeMap<>();

  GainingSide(
      BatchShare share,
      HandoverHost<T, S> host,
      KeyedLogic<T, S> logic,
      Consumer<PeerMessage<T>> peers) {
    this.share = share;
    this.host = host;
    this.peers = peers;
    share
        .losers()
        .forEach(
            loser ->
                transfers.put(
                    loser,
                    new IncomingTransfer<>(share.routeTo(loser), share.senders(), host, logic)));
  }

  boolean any() {
    return !transfers.isEmpty();
  }

  @Nullable IncomingTransfer<T, S> from(int loser) {
    return transfers.get(loser);
  }

  /** Takes the packets that it can take now, and says whether there were any. */
  boolean take() {
    boolean any = false;
    for (IncomingTransfer<T, S> transfer : transfers.values()) {
      if (transfer.take()) {
        any = true;
        peers.accept(transfer.receipt());
      }
    }
    return any;
  }

  boolean keepIfEarly(T tuple, long hash, @Nullable Object key) {
    return requireNonNull(transfers.get(share.before().taskOf(hash, key))).keepIfEarly(tuple);
  }

  boolean copied() {
    return transfers.values().stream().allMatch(IncomingTransfer::copied);
  }

  boolean complete() {
    return transfers.values().stream().allMatch(IncomingTransfer::complete);
  }

  boolean finished() {
    return transfers.values().stream().allMatch(IncomingTransfer::finished);
  }

  ToCoordinator.Ack ack() {
    return new ToCoordinator.Ack(
        share.attempt(),
        share.task(),
        transfers.values().stream().mapToLong(IncomingTransfer::keys).sum(),
        transfers.values().stream().mapToLong(IncomingTransfer::bytes).sum());
  }

  void commit() {
    for (IncomingTransfer<T, S> transfer : transfers.values()) {
      for (KeyEntry<S> entry : transfer.commit()) {
        host.keys().remove(entry.hash, entry.key);
        host.keys().add(entry);
      }
    }
  }

  void abort() {
    transfers.values().forEach(transfer -> transfer.early().forEach(host::admit));
    transfers.clear();
  }

  /** A loser that has crashed would otherwise be waited for without end. */
  void remindLosers() {
    transfers.forEach(
        (loser, transfer) -> {
          if (!transfer.finished()) {
            peers.accept(
                new PeerMessage.Signal<>(
                    share.routeTo(loser), PeerMessage.Meaning.AWAITING_TUPLES));
          }
        });
  }

  List<PeerMessage.Receipt<T>> receipts() {
    return transfers.values().stream().map(IncomingTransfer::receipt).toList();
  }

  int waitingCount() {
    int count = 0;
    for (IncomingTransfer<T, S> transfer : transfers.values()) {
      count += transfer.early().size();
    }
    return count;
  }

  Stream<T> waiting() {
    return transfers.values().stream().flatMap(transfer -> transfer.early().stream());
  }
}
