package io.evenkeel.controller.internal.journal;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Routing;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The sum of a coordinator's journal.
 *
 * @param attempt the highest number given to an attempt
 * @param open the migration that has begun and has no outcome yet
 */
public record CoordinatorState(
    OperatorSpec spec,
    long term,
    Routing routing,
    long attempt,
    JournalEvent.@Nullable Began open,
    MigrationHistory history,
    DesiredState wishes) {

  /**
   * Applies an event; the ledger is null before the first.
   *
   * <p>A journal that is lost or rolled back under a running coordinator has a gap, since that
   * coordinator writes on. An event that does not follow from the ledger is therefore skipped. That
   * leaves the ledger merely old, and the workers then supply the routing.
   *
   * <p>A deposed coordinator's late commit can fall into such a gap, although its successor aborted
   * that batch. The successor's events then name an earlier epoch, and the ledger goes back to the
   * first routing, which is merely old too.
   */
  public static @Nullable CoordinatorState fold(
      @Nullable CoordinatorState state, JournalEvent event) {
    if (state != null) {
      return state.with(event);
    }
    if (!(event instanceof JournalEvent.Started first)) {
      return null;
    }
    Routing routing = Routing.initial(first.spec().firstActive());
    DesiredState declared = new DesiredState(LiveSettings.of(first.spec().settings()), null);
    return new CoordinatorState(
        first.spec(), first.term(), routing, 0, null, MigrationHistory.EMPTY, declared);
  }

  /** The number up to which all attempts are over. */
  public long settledAttempt() {
    return open == null ? attempt : attempt - 1;
  }

  public Attempt nextAttempt() {
    return new Attempt(routing.epoch(), attempt + 1);
  }

  public boolean isOpen(Attempt other) {
    return open != null && open.batch().attempt().equals(other);
  }

  /** The event that aborts the open migration, which there must be. */
  public JournalEvent abortOpen(long atMillis, String cause) {
    return new JournalEvent.Aborted(requireNonNull(open).batch().attempt(), atMillis, cause);
  }

  private boolean follows(Attempt begun) {
    return begun.epoch() == routing.epoch() && begun.number() > attempt;
  }

  private CoordinatorState with(JournalEvent event) {
    if (event instanceof JournalEvent.Started started) {
      return new CoordinatorState(spec, started.term(), routing, attempt, open, history, wishes);
    } else if (event instanceof JournalEvent.Reconciled reconciled) {
      Routing newest = Objects.requireNonNullElse(reconciled.adopted(), routing);
      return new CoordinatorState(spec, term, newest, reconciled.attempt(), null, history, wishes);
    } else if (event instanceof JournalEvent.Wished wished) {
      return new CoordinatorState(spec, term, routing, attempt, open, history, wished.wishes());
    } else if (event instanceof JournalEvent.Joined && open == null) {
      return new CoordinatorState(spec, term, routing, attempt + 1, null, history, wishes);
    } else if (event instanceof JournalEvent.Began began && follows(began.batch().attempt())) {
      return new CoordinatorState(
          spec, term, routing, began.batch().attempt().number(), began, history, wishes);
    } else if (event instanceof JournalEvent.Committed done && isOpen(done.attempt())) {
      Routing next = routing.after(requireNonNull(open).batch());
      return closed(next, done.atMillis(), done.keys(), done.bytes(), null);
    } else if (event instanceof JournalEvent.Aborted aborted && isOpen(aborted.attempt())) {
      return closed(routing, aborted.atMillis(), 0, 0, aborted.cause());
    } else if (isFromAnEarlierEpoch(event)) {
      Routing first = Routing.initial(spec.firstActive());
      return new CoordinatorState(spec, term, first, attempt, null, history, wishes);
    }
    return this;
  }

  private boolean isFromAnEarlierEpoch(JournalEvent event) {
    return event instanceof JournalEvent.Began began
        ? began.batch().attempt().epoch() < routing.epoch()
        : event instanceof JournalEvent.Aborted aborted
            && aborted.attempt().epoch() < routing.epoch();
  }

  private CoordinatorState closed(
      Routing outcome, long atMillis, long keys, long bytes, @Nullable String abortCause) {
    long begun = requireNonNull(open).atMillis();
    MigrationRecord ended =
        new MigrationRecord(routing.epoch(), begun, atMillis, keys, bytes, abortCause);
    return new CoordinatorState(spec, term, outcome, attempt, null, history.with(ended), wishes);
  }
}
