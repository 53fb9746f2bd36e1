package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.message.PeerMessage;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;

/** What other tasks say about a migration that this task has not begun yet, or has left behind. */
public final class StrayMessages<T> {
  /** A task in doubt asks within a second or so, and each abort is followed by a rest. */
  private static final int MOST_UNFINISHED = 16;

  private final Consumer<PeerMessage<T>> peers;
  private final Map<Object, PeerMessage<T>> early = new LinkedHashMap<>();

  /**
   * By loser: the end of the last transfer from it. A loser that missed that would fail the tuples.
   */
  private final Map<Integer, PeerMessage.Receipt<T>> lastReceipts = new HashMap<>();

  /** The last attempts that ended before this task had done its part, and so did not commit. */
  private final NavigableSet<Long> unfinished = new TreeSet<>();

  public StrayMessages(Consumer<PeerMessage<T>> peers) {
    this.peers = peers;
  }

  /** Keeps a message from a task that heard of its migration first. */
  public void keep(PeerMessage<T> message) {
    early.remove(message.slot());
    early.put(message.slot(), message);
  }

  /** The messages that were kept, which it now forgets. */
  public List<PeerMessage<T>> takeKept() {
    List<PeerMessage<T>> kept = List.copyOf(early.values());
    early.clear();
    return kept;
  }

  /** Call it before the handover hears the outcome. */
  public void onOutcome(KeyHandover<T, ?> handover) {
    if (!handover.awaitsOutcome()) {
      unfinished.add(handover.attempt());
    }
    if (unfinished.size() > MOST_UNFINISHED) {
      unfinished.pollFirst();
    }
  }

  public void onFinished(KeyHandover<T, ?> handover) {
    handover.receipts().forEach(receipt -> lastReceipts.put(receipt.route().to(), receipt));
  }

  /** Answers a message about a migration that is over here, if its sender waits for an answer. */
  public void answer(PeerMessage<T> message) {
    PeerMessage.Route back = message.route().back();
    if (message instanceof PeerMessage.Probe) {
      PeerMessage.Receipt<T> last = lastReceipts.get(back.to());
      peers.accept(
          last != null && last.route().equals(back)
              ? last
              : new PeerMessage.Signal<>(back, PeerMessage.Meaning.NO_GAINER));
    } else if (message instanceof PeerMessage.Signal<T> signal) {
      if (signal.meaning() == PeerMessage.Meaning.AWAITING_TUPLES) {
        peers.accept(new PeerMessage.Signal<>(back, PeerMessage.Meaning.NO_LOSER));
      } else if (signal.meaning() == PeerMessage.Meaning.IN_DOUBT
          && unfinished.contains(back.attempt())) {
        peers.accept(new PeerMessage.Signal<>(back, PeerMessage.Meaning.GIVEN_UP));
      }
    }
  }
}
