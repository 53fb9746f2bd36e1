package io.evenkeel.sim.internal.storm;

import io.evenkeel.sim.internal.engine.VirtualClock;
import java.util.SplittableRandom;

/**
 * A spout's tuple and all that is anchored to it. It knows for how long any of them was kept
 * waiting.
 */
public final class TupleTree {
  final SimSpoutExecutor spout;
  final AckerExecutor acker;
  final SplittableRandom ids;

  private final VirtualClock clock;
  private final long startedAt;
  private final long root;
  private int waiting;
  private long changedAt;
  private long waited;

  TupleTree(SimSpoutExecutor spout, AckerExecutor acker, long root, SplittableRandom ids) {
    this.root = root;
    this.spout = spout;
    this.acker = acker;
    this.ids = ids;
    this.clock = spout.storm.clock();
    this.startedAt = clock.now();
  }

  public long root() {
    return root;
  }

  public long startedAt() {
    return startedAt;
  }

  public long waitedMillis() {
    return waited + (waiting > 0 ? clock.now() - changedAt : 0);
  }

  void addWaiting(int tuples) {
    waited = waitedMillis();
    changedAt = clock.now();
    waiting += tuples;
  }
}
