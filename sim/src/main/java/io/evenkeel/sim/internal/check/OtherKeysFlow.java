package io.evenkeel.sim.internal.check;

/** During a migration, a tuple waits only if the batch moves its key. */
final class OtherKeysFlow implements Invariant {
  private final ViolationRecorder verdict;

  OtherKeysFlow(ViolationRecorder verdict) {
    this.verdict = verdict;
  }

  @Override
  public void onWaiting(ObservedRole party, SimTuple tuple) {
    if (party.open() != null && !party.seesMoving(tuple.key()) && !party.sawMove(tuple.key())) {
      verdict.broken(
          ProtocolPromise.OTHER_KEYS_FLOW,
          party + " made " + tuple + " wait, though its key stays");
    }
  }
}
