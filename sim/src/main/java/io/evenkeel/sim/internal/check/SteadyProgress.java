package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.ProgressBounds;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Until the first fault, a migration costs little: it does not abort, and it stops no executor,
 * pauses no tuple and does not last for longer than the scenario's bounds.
 */
final class SteadyProgress implements Invariant {
  private final ViolationRecorder verdict;
  private final VirtualClock clock;
  private final ProgressBounds bounds;

  /** When each stall, pause or migration that is under way began. */
  private final Map<Object, Long> since = new HashMap<>();

  private boolean faulty;
  private boolean abortRequested;

  SteadyProgress(ViolationRecorder verdict, VirtualClock clock, ProgressBounds bounds) {
    this.verdict = verdict;
    this.clock = clock;
    this.bounds = bounds;
  }

  @Override
  public void onFault() {
    faulty = true;
  }

  @Override
  public void onCancelled() {
    abortRequested = true;
  }

  @Override
  public void onBegan(Batch batch) {
    limit(
        batch.attempt(),
        bounds.migration(),
        ProtocolPromise.MIGRATIONS_END,
        () -> "a migration has lasted");
  }

  @Override
  public void onCommitted(Attempt attempt) {
    since.remove(attempt);
  }

  @Override
  public void onAborted(Attempt attempt, String cause) {
    since.remove(attempt);
    if (!faulty && !abortRequested) {
      verdict.broken(
          ProtocolPromise.MIGRATIONS_END, "with no fault, a migration aborted: " + cause);
    }
    abortRequested = false;
  }

  @Override
  public void onStalled(ObservedRole party, boolean stalled) {
    if (stalled) {
      limit(
          party,
          bounds.stall(),
          ProtocolPromise.OTHER_KEYS_FLOW,
          () -> "a migration has stopped all keys at " + party + " for");
    } else {
      since.remove(party);
    }
  }

  @Override
  public void onWaiting(ObservedRole party, SimTuple tuple) {
    limit(
        List.of(party, tuple),
        bounds.pause(),
        ProtocolPromise.OTHER_KEYS_FLOW,
        () -> "a migration has paused " + tuple + " for");
  }

  @Override
  public void onAppliedToPart(ObservedRole helper, SimTuple tuple) {
    limit(
        tuple,
        bounds.pause(),
        ProtocolPromise.OTHER_KEYS_FLOW,
        () -> helper + " has waited for the merge of " + tuple + " for");
  }

  @Override
  public void onAcked(ObservedRole task, SimTuple tuple) {
    since.remove(tuple);
  }

  @Override
  public void onReleased(ObservedRole task, SimTuple tuple) {
    since.remove(List.of(task, tuple));
  }

  private void limit(
      Object subject, long bound, ProtocolPromise promise, Supplier<String> complaint) {
    Long start = clock.now();
    if (bound > 0 && !faulty && since.putIfAbsent(subject, start) == null) {
      clock.after(
          bound + 1,
          () -> {
            if (!faulty && start.equals(since.get(subject))) {
              verdict.broken(
                  promise, "with no fault, " + complaint.get() + " more than " + bound + " ms");
            }
          });
    }
  }
}
