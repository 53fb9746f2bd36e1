package io.evenkeel.sim.internal.check;

import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.storm.TupleTree;

/**
 * No tree times out only because Evenkeel kept one of its tuples waiting. Excused are the trees
 * that lived while a worker was gone, a task took no input for want of a routing, or an executor
 * was slowed, since each loses or delays acks and resets.
 */
public final class TimeoutBlame {
  private final ViolationRecorder verdict;
  private final VirtualClock clock;
  private final long timeoutMillis;
  private long excusedUntil = -1;

  public TimeoutBlame(ViolationRecorder verdict, VirtualClock clock, long timeoutMillis) {
    this.verdict = verdict;
    this.clock = clock;
    this.timeoutMillis = timeoutMillis;
  }

  /** Excuses the trees that have started, or start within this time. */
  public void excuseFor(long millis) {
    excusedUntil = Math.max(excusedUntil, clock.now() + millis);
  }

  public void onTimeout(TupleTree tree) {
    long age = clock.now() - tree.startedAt();
    if (tree.startedAt() > excusedUntil && age - tree.waitedMillis() < timeoutMillis) {
      verdict.broken(
          ProtocolPromise.NOTHING_LOST,
          "a tree timed out after %d ms, of which Evenkeel kept it waiting for %d, so a replay would double it"
              .formatted(age, tree.waitedMillis()));
    }
  }
}
