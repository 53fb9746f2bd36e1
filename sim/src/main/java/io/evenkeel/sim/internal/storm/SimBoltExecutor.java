package io.evenkeel.sim.internal.storm;

import io.evenkeel.sim.internal.scenario.CountedEvent;

/** Storm's loop around a bolt, which is not called while it has pending emits. */
public final class SimBoltExecutor extends ExecutorThread {
  private final Bolt bolt;

  /** The code that the executor runs. A call can take time, so it goes on in steps. */
  public interface Bolt {
    void execute(StormTuple input);

    /** Whether {@link #execute} has yet to return. */
    boolean executing();

    /** Goes on with that call. Returns false if it waits. */
    boolean proceed();

    /** The queue is empty, so a tuple that only wakes the bolt would reach it now. */
    void onIdle();
  }

  public SimBoltExecutor(WorkerTransfer worker, Bolt bolt) {
    super(worker);
    this.bolt = bolt;
  }

  public void ack(TreeNode node) {
    long value = node.ackValue();
    emit(node.tree.acker, () -> node.tree.acker.onAck(node.tree, value));
  }

  public void fail(TreeNode node) {
    emit(node.tree.acker, () -> node.tree.acker.onFail(node.tree));
  }

  public void resetTimeout(TreeNode node) {
    storm.counts().add(CountedEvent.TIMEOUT_RESETS);
    emitReset(node.tree.acker, () -> node.tree.acker.onReset(node.tree));
  }

  @Override
  boolean step() {
    if (bolt.executing()) {
      return bolt.proceed();
    }
    if (!flushPendingEmits()) {
      return false;
    }
    StormTuple input = queue.poll();
    if (input == null) {
      bolt.onIdle();
      return bolt.executing();
    }
    bolt.execute(input);
    return true;
  }
}
