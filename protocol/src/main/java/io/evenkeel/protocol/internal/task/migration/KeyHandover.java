package io.evenkeel.protocol.internal.task.migration;

import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.KeyedLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One task's part in one migration, through the stages of {@link HandoverStage}. It may lose keys
 * and gain others in the same batch.
 */
public final class KeyHandover<T, S> {
  /** How often {@link #onTime} is due. */
  public static final long TICK_MILLIS = 100;

  /** The coordinator repeats itself four times in this long, unless it or its journal is away. */
  private static final long SILENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** Markers and forwarded tuples take milliseconds, unless they are lost. */
  private static final long REMIND_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

  /** Longer than the time between two ticks, and between two of the coordinator's repeats. */
  private static final long STALL_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

  private static final String SILENCE = "the coordinator fell silent while keys were paused";

  private final BatchShare share;
  private final HandoverHost<T, S> host;
  private final KeyedLogic<T, S> logic;
  private final TaskEnvironment<T> environment;
  private final LosingSide<T, S> losing;
  private final GainingSide<T, S> gaining;
  private HandoverStage stage = new HandoverStage.Copying();

  /** The last that the coordinator was told of how far this task is. */
  private @Nullable ToCoordinator milestone;

  private @Nullable ToCoordinator abortRequest;
  private boolean progressed;
  private long heardNanos;
  private long tickedNanos;
  private boolean silenceExcused;

  public KeyHandover(
      BatchShare share,
      HandoverHost<T, S> host,
      KeyedLogic<T, S> logic,
      TaskEnvironment<T> environment) {
    this.share = share;
    this.host = host;
    this.logic = logic;
    this.environment = environment;
    this.losing = new LosingSide<>(share, host, logic, environment);
    this.gaining = new GainingSide<>(share, host, logic, environment.peers());
    this.heardNanos = environment.ticker().nanos();
    this.tickedNanos = heardNanos;
  }

  public long attempt() {
    return share.number();
  }

  public void start() {
    guarded(losing::copy);
  }

  /** Takes the tuple, if its key is on its way and the task must not apply it now. */
  public boolean intercept(T tuple, long hash, @Nullable Object key) {
    if (stage instanceof HandoverStage.GivenUp) {
      return false;
    }
    if (share.gains(hash, key)) {
      // Before this task's ack no commit is possible, so the tuple was meant for its predecessor.
      return gaining.complete() && gaining.keepIfEarly(tuple, hash, key);
    }
    // After a marker that follows the commit, only a sender that Storm has replaced sends one.
    boolean kept =
        stage instanceof HandoverStage.Forwarding
            ? (share.loses(hash, key) || share.stopsHelping(hash, key))
                && !host.hasSwitched(logic.senderOf(tuple), attempt())
            : frozen(hash, key);
    if (kept) {
      losing.keep(tuple, hash, key);
    }
    return kept;
  }

  /** Whether a commit makes this task one of the key's helpers, or leaves it one. */
  public boolean willHelp(long hash, @Nullable Object key) {
    return share.next().helps(share.task(), hash, key);
  }

  /** If so, helpers may already have tuples of the key, or may still have parts of it. */
  public boolean splitBeforeOrAfter(long hash, @Nullable Object key) {
    return share.before().indexOfSplit(hash, key) >= 0 || share.next().indexOfSplit(hash, key) >= 0;
  }

  /** Whether the gainer may have a copy of the key. If so, its entry must stay. */
  public boolean leaves(long hash, @Nullable Object key) {
    return !(stage instanceof HandoverStage.GivenUp) && share.loses(hash, key);
  }

  /** Whether the key must not change here: whoever owns it next closes its intervals. */
  public boolean frozen(long hash, @Nullable Object key) {
    return !(stage instanceof HandoverStage.Copying) && leaves(hash, key);
  }

  /** The coordinator is still waiting, so say again whatever it may have missed. */
  public void onRepeat() {
    heardNanos = environment.ticker().nanos();
    silenceExcused = false;
    if (abortRequest != null) {
      environment.coordinator().accept(abortRequest);
    }
    if (milestone != null) {
      environment.coordinator().accept(milestone);
    }
    if (stage instanceof HandoverStage.Paused && losing.any()) {
      environment.coordinator().accept(new ToCoordinator.Frozen(share.attempt(), share.task()));
    }
    if (progressed) {
      progressed = false;
      environment.coordinator().accept(new ToCoordinator.Working(share.attempt(), share.task()));
    }
  }

  public void onPause() {
    if (!(stage instanceof HandoverStage.Copying)) {
      onRepeat();
      return;
    }
    heardNanos = environment.ticker().nanos();
    stage = stage.to(new HandoverStage.Paused(heardNanos));
    if (losing.any()) {
      List<KeyEntry<S>> frozen = losing.freeze();
      environment.coordinator().accept(new ToCoordinator.Frozen(share.attempt(), share.task()));
      host.afterStoring(attempt(), frozen, () -> guarded(() -> losing.shipChanges(frozen)));
    }
  }

  /** A marker has come, or a part has been merged. */
  public void onMarker() {
    if (stage instanceof HandoverStage.Forwarding) {
      losing.onMarker();
    }
  }

  public void onPeerMessage(PeerMessage<T> message) {
    int peer = message.route().from();
    IncomingTransfer<T, S> incoming = gaining.from(peer);
    OutgoingTransfer<T, S> outgoing = losing.to(peer);
    if (message instanceof PeerMessage.Packet<T> packet && incoming != null) {
      incoming.onPacket(packet);
      takePackets();
    } else if (message instanceof PeerMessage.Probe<T> probe && incoming != null) {
      incoming.onProbe(probe);
      environment.peers().accept(incoming.receipt());
    } else if (message instanceof PeerMessage.Receipt<T> receipt && outgoing != null) {
      guarded(() -> progressed |= outgoing.onReceipt(receipt));
    } else if (message instanceof PeerMessage.Signal<T> signal) {
      if (!(stage instanceof HandoverStage.Forwarding)) {
        onSignalUndecided(signal);
      } else if (signal.meaning() == PeerMessage.Meaning.NO_GAINER && outgoing != null) {
        outgoing.close();
      } else if (signal.meaning() == PeerMessage.Meaning.NO_LOSER && incoming != null) {
        incoming.onLoserGone();
        takePackets();
      }
    }
  }

  public void onTime() {
    losing.onTime();
    takePackets();
    long now = environment.ticker().nanos();
    excuseOwnStall(now);
    if (stage instanceof HandoverStage.Paused
        && now - heardNanos >= SILENCE_NANOS
        && !giveUpIfPossible(SILENCE)) {
      signalAll(PeerMessage.Meaning.IN_DOUBT);
    } else if (stage instanceof HandoverStage.Forwarding && now - heardNanos >= REMIND_NANOS) {
      heardNanos = now;
      gaining.remindLosers();
      if (losing.lacksMarkers()) {
        environment.coordinator().accept(new MarkersWanted(share.task()));
      }
    }
  }

  /**
   * A task that has done its part cannot give up, but it can ask for an abort, and so need not wait
   * for the others.
   */
  public void onStop(String cause) {
    if (!giveUpIfPossible(cause)) {
      abortRequest = new ToCoordinator.Failed(share.attempt(), share.task(), cause);
      environment.coordinator().accept(abortRequest);
    }
  }

  /** Gives the batch up, unless it may have committed without this task knowing. Says which. */
  public boolean giveUpIfPossible(String cause) {
    if (awaitsOutcome()) {
      return false;
    }
    if (!(stage instanceof HandoverStage.GivenUp)) {
      giveUp(cause);
      signalAll(PeerMessage.Meaning.GIVEN_UP);
    }
    return true;
  }

  /** Whether this task has done all that a commit takes from it. */
  public boolean awaitsOutcome() {
    return !(stage instanceof HandoverStage.GivenUp) && losing.shipped() && gaining.complete();
  }

  /** The routing after a commit, if there can be one. */
  public @Nullable Routing committable() {
    return awaitsOutcome() ? share.next() : null;
  }

  /** How long keys have been paused here; 0 if none is. */
  public long pausedNanos() {
    return stage instanceof HandoverStage.Paused paused && losing.any()
        ? environment.ticker().nanos() - paused.sinceNanos()
        : 0;
  }

  /** Acts on the outcome, which the task has taken up, and says whether it is a commit. */
  public boolean settle(Routing outcome) {
    if (!awaitsOutcome() || !share.committedIn(outcome)) {
      losing.abort();
      gaining.abort();
      return false;
    }
    stage = stage.to(new HandoverStage.Forwarding());
    heardNanos = environment.ticker().nanos();
    gaining.commit();
    losing.commit();
    takePackets();
    return true;
  }

  /** After the commit: whether every tuple under the old routing has reached its key. */
  public boolean finished() {
    return losing.finished() && gaining.finished() && host.owesPartsTo().isEmpty();
  }

  /** After the commit: whether a loser may still forward tuples. */
  public boolean awaitsTuples() {
    return !gaining.finished();
  }

  /** Its last word to each loser, who may not have heard it. */
  public List<PeerMessage.Receipt<T>> receipts() {
    return gaining.receipts();
  }

  public int waitingCount() {
    return losing.waitingCount() + gaining.waitingCount();
  }

  /** The tuples that wait for the migration. */
  public Stream<T> waiting() {
    return Stream.concat(losing.waiting(), gaining.waiting());
  }

  /**
   * After a long call or a collection, the coordinator's repeats may be waiting unread. It gets the
   * time for one more, but only once, or a slow task would never give up.
   */
  private void excuseOwnStall(long now) {
    if (stage instanceof HandoverStage.Paused
        && !silenceExcused
        && now - tickedNanos > STALL_NANOS
        && now - heardNanos > SILENCE_NANOS - STALL_NANOS) {
      silenceExcused = true;
      heardNanos = now - (SILENCE_NANOS - STALL_NANOS);
    }
    tickedNanos = now;
  }

  private void onSignalUndecided(PeerMessage.Signal<T> signal) {
    if (signal.meaning() == PeerMessage.Meaning.GIVEN_UP
        && !(stage instanceof HandoverStage.GivenUp)) {
      giveUp(null);
    } else if (signal.meaning() == PeerMessage.Meaning.IN_DOUBT && giveUpIfPossible(SILENCE)) {
      environment
          .peers()
          .accept(new PeerMessage.Signal<>(signal.route().back(), PeerMessage.Meaning.GIVEN_UP));
    }
  }

  private void takePackets() {
    guarded(() -> progressed |= gaining.take());
    if (!gaining.any() || milestone instanceof ToCoordinator.Ack) {
      return;
    }
    if (gaining.complete()) {
      reach(gaining.ack());
    } else if (gaining.copied() && milestone == null) {
      reach(new ToCoordinator.Copied(share.attempt(), share.task()));
    }
  }

  private void reach(ToCoordinator next) {
    milestone = next;
    environment.coordinator().accept(next);
  }

  /** The cause is null if another task has given up first. That one tells the coordinator why. */
  private void giveUp(@Nullable String cause) {
    stage = stage.to(new HandoverStage.GivenUp());
    losing.abort();
    gaining.abort();
    milestone = null;
    if (cause != null) {
      reach(new ToCoordinator.Failed(share.attempt(), share.task(), cause));
    }
  }

  private void signalAll(PeerMessage.Meaning meaning) {
    share.begin().tasks().stream()
        .filter(other -> other != share.task())
        .forEach(
            other ->
                environment
                    .peers()
                    .accept(new PeerMessage.Signal<>(share.routeTo(other), meaning)));
  }

  /** State that cannot travel must cost a migration, not the worker and all its other state. */
  private void guarded(Runnable step) {
    try {
      step.run();
    } catch (RuntimeException e) {
      if (!giveUpIfPossible(Objects.requireNonNullElse(e.getMessage(), e.toString()))) {
        throw e;
      }
    }
  }
}
