package io.evenkeel.sim.internal.check;

/**
 * Once a task has a routing, nothing in it waits for the controller but the keys of a migration,
 * and it stops its senders exactly when the tuples that it holds reach the bound.
 */
final class OffTheDataPath implements Invariant {
  private final ViolationRecorder verdict;
  private final int limit;

  OffTheDataPath(ViolationRecorder verdict, int limit) {
    this.verdict = verdict;
    this.limit = limit;
  }

  @Override
  public void onWaiting(ObservedRole party, SimTuple tuple) {
    if (party.open() == null && !party.sawMove(tuple.key())) {
      broken(party + " keeps " + tuple + " waiting, though no migration is open");
    }
  }

  @Override
  public void onWorked(ObservedRole party, int waiting, boolean saturated) {
    if (saturated != (waiting >= limit)) {
      broken(
          "%s %s back pressure with %d tuples waiting and a bound of %d"
              .formatted(party, saturated ? "brings" : "brings no", waiting, limit));
    }
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.OFF_THE_DATA_PATH, detail);
  }
}
