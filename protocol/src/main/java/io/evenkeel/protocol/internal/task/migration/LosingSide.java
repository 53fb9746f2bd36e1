package io.evenkeel.protocol.internal.task.migration;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.key.KeyValues;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.SplitChange;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyEntryMap;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The keys, and the parts of split keys, that leave a task in one migration, on their way to each
 * of their gainers.
 */
final class LosingSide<T, S> {
  private final BatchShare share;
  private final HandoverHost<T, S> host;
  private final KeyedLogic<T, S> logic;
  private final Map<Integer, OutgoingTransfer<T, S>> transfers = new TreeMap<>();

  LosingSide(
      BatchShare share,
      HandoverHost<T, S> host,
      KeyedLogic<T, S> logic,
      TaskEnvironment<T> environment) {
    this.share = share;
    this.host = host;
    this.logic = logic;
    share
        .gainers()
        .forEach(
            gainer ->
                transfers.put(
                    gainer, new OutgoingTransfer<>(share.routeTo(gainer), logic, environment)));
  }

  boolean any() {
    return !transfers.isEmpty();
  }

  @Nullable OutgoingTransfer<T, S> to(int gainer) {
    return transfers.get(gainer);
  }

  void copy() {
    share.begin().batch().splits().forEach(this::tryOut);
    List<KeyEntry<S>> leaving = leaving();
    transfers.forEach((gainer, transfer) -> transfer.copy(boundFor(gainer, leaving)));
  }

  /**
   * Takes the keys' tuples out of the backlog, and answers the keys, which now no longer change.
   */
  List<KeyEntry<S>> freeze() {
    keepWaiting(entry -> share.loses(entry.hash, entry.key));
    return leaving();
  }

  void shipChanges(List<KeyEntry<S>> frozen) {
    transfers.forEach((gainer, transfer) -> transfer.shipChanges(boundFor(gainer, frozen)));
  }

  void keep(T tuple, long hash, @Nullable Object key) {
    requireNonNull(transfers.get(share.next().taskOf(hash, key))).add(tuple);
  }

  boolean shipped() {
    return transfers.values().stream().allMatch(OutgoingTransfer::shipped);
  }

  /** The task has kept its copy until now, since an abort would have resumed here. */
  void commit() {
    leaving().forEach(entry -> host.keys().remove(entry.hash, entry.key));
    if (!share.begin().batch().splits().isEmpty()) {
      keepWaiting(entry -> share.stopsHelping(entry.hash, entry.key));
      share.begin().batch().splits().forEach(this::dealToNewHelpers);
    }
    transfers.values().forEach(OutgoingTransfer::startForwarding);
    onMarker();
  }

  void abort() {

    transfers.values().forEach(transfer -> transfer.kept().forEach(host::admit));
    transfers.clear();
  }

  /**
   * Call it only after the commit. An owner takes a key for whole once all senders are through, so
   * it hears of none while it lacks a part.
   */
  void onMarker() {
    BitSet switched = switchedSenders();
    Set<Integer> owed = host.owesPartsTo();
    transfers.forEach(
        (gainer, transfer) -> transfer.onSwitched(owed.contains(gainer) ? new BitSet() : switched));
  }

  boolean lacksMarkers() {
    return !finished() && switchedSenders().cardinality() < share.senders();
  }

  boolean finished() {
    return transfers.values().stream().allMatch(transfer -> transfer.finished(share.senders()));
  }

  void onTime() {
    transfers.values().forEach(OutgoingTransfer::onTime);
  }

  int waitingCount() {
    int count = 0;
    for (OutgoingTransfer<T, S> transfer : transfers.values()) {
      count += transfer.waitingCount();
    }
    return count;
  }

  Stream<T> waiting() {
    return transfers.values().stream().flatMap(OutgoingTransfer::waiting);
  }

  private void keepWaiting(Predicate<KeyEntry<S>> wanted) {
    for (T tuple : host.backlog().withdraw(wanted)) {
      Object key = logic.keyOf(tuple);
      keep(tuple, KeyValues.hash(key), key);
    }
  }

  /** State that cannot travel must abort the split, since a helper would be left with its part. */
  private void tryOut(SplitChange change) {
    Key key = change.split().key();
    KeyEntry<S> entry =
        change.joining().isEmpty() ? null : host.keys().find(key.hash(), key.value());
    S state = entry == null ? null : entry.state();
    if (state != null) {
      var unused = logic.deserializeMoved(logic.serializeToMove(state));
    }
  }

  /** A key is split when its owner has a long backlog of it, of which that keeps only a share. */
  private void dealToNewHelpers(SplitChange change) {
    List<Integer> helpers = change.joining();
    if (change.from() != share.task() || change.to() != share.task() || helpers.isEmpty()) {
      return;
    }
    KeyEntry<S> owned = host.keys().find(change.split().key().hash(), change.split().key().value());
    int turn = 0;
    for (T tuple : host.backlog().withdraw(entry -> entry.equals(owned))) {
      if (turn < helpers.size()) {
        requireNonNull(transfers.get(helpers.get(turn))).add(tuple);
      } else {
        host.admit(tuple);
      }
      turn = (turn + 1) % (helpers.size() + 1);
    }
  }

  private BitSet switchedSenders() {
    BitSet switched = new BitSet();
    IntStream.range(0, share.senders())
        .filter(sender -> host.hasSwitched(sender, share.number()))
        .forEach(switched::set);
    return switched;
  }

  private List<KeyEntry<S>> boundFor(int gainer, List<KeyEntry<S>> leaving) {
    return leaving.stream()
        .filter(entry -> share.next().taskOf(entry.hash, entry.key) == gainer)
        .toList();
  }

  private List<KeyEntry<S>> leaving() {
    Batch batch = share.begin().batch();
    KeyEntryMap<S> keys = host.keys();
    Stream<KeyEntry<S>> named =
        batch.keys().stream()
            .flatMap(move -> Stream.ofNullable(keys.find(move.key().hash(), move.key().value())));
    Stream<KeyEntry<S>> inBuckets =
        batch.buckets().stream().flatMap(move -> keys.inBucket(move.bucket()).stream());
    return Stream.concat(named, inBuckets)
        .filter(entry -> share.loses(entry.hash, entry.key))
        .distinct()
        .toList();
  }
}
