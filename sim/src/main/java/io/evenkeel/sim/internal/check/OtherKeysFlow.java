package io.evenkeel.sim.internal.check;

/** During a migration, a tuple waits only if the batch moves its key. */
final class OtherKeysFlow implements Invariant {
  private final Verdict verdict;

  OtherKeysFlow(Verdict verdict) {
    this.verdict = verdict;
  }

  @Override
  public void onWaiting(Party party, Tuple tuple) {
    if (party.open() != null && !party.seesMoving(tuple.key())) {
      verdict.broken(
          Promise.OTHER_KEYS_FLOW, party + " made " + tuple + " wait, though its key stays");
    }
  }
}
