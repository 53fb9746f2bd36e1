package io.evenkeel.sim.internal.check;

/**
 * Once a sender or task has a routing, nothing in it waits for the controller but the keys of an
 * open migration, and it brings back pressure exactly when those reach the bound.
 */
final class OffTheDataPath implements Invariant {
  private final ViolationRecorder verdict;
  private final int limit;

  OffTheDataPath(ViolationRecorder verdict, int limit) {
    this.verdict = verdict;
    this.limit = limit;
  }

  @Override
  public void onWorked(ObservedRole party, int waiting, boolean saturated) {
    if (party.routing() == null) {
      return;
    }
    if (waiting > 0 && party.open() == null) {
      broken(party + " keeps " + waiting + " tuples waiting, though no migration is open");
    } else if (saturated != (waiting >= limit)) {
      broken(
          "%s %s back pressure with %d tuples waiting and a bound of %d"
              .formatted(party, saturated ? "brings" : "brings no", waiting, limit));
    }
  }

  private void broken(String detail) {
    verdict.broken(ProtocolPromise.OFF_THE_DATA_PATH, detail);
  }
}
