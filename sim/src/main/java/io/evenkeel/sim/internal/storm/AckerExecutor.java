package io.evenkeel.sim.internal.storm;

import io.evenkeel.sim.internal.scenario.CountedEvent;
import java.util.HashMap;
import java.util.Map;

/** Storm's acker. A tree is complete when the XOR of all that it has heard of it is 0. */
public final class AckerExecutor extends ExecutorThread {
  private final Map<TupleTree, Tally> tallies = new HashMap<>();

  private static final class Tally {
    long value;
    boolean started;
    boolean failed;
  }

  public AckerExecutor(WorkerTransfer worker) {
    super(worker);
  }

  @Override
  boolean step() {
    StormTuple input = flushPendingEmits() ? queue.poll() : null;
    if (input != null) {
      input.deliver();
    }
    return input != null;
  }

  void onInit(TupleTree tree, long value) {
    tally(tree).started = true;
    onAck(tree, value);
  }

  void onAck(TupleTree tree, long value) {
    Tally tally = tally(tree);
    tally.value ^= value;
    if (tally.started && (tally.failed || tally.value == 0)) {
      tallies.remove(tree);
      CountedEvent outcome = tally.failed ? CountedEvent.FAILED_TREES : CountedEvent.ACKED_TREES;
      emit(tree.spout, () -> tree.spout.onEnded(tree, outcome));
    }
  }

  void onFail(TupleTree tree) {
    tally(tree).failed = true;
    onAck(tree, 0);
  }

  void onReset(TupleTree tree) {
    if (tally(tree).started) {
      emit(tree.spout, () -> tree.spout.onReset(tree));
    }
  }

  private Tally tally(TupleTree tree) {
    return tallies.computeIfAbsent(tree, any -> new Tally());
  }
}
