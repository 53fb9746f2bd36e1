package io.evenkeel.sim.internal.storm;

import io.evenkeel.sim.internal.scenario.CountedEvent;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Storm's loop around a spout. It always reads acks, but asks for no tuple at max pending or with
 * pending emits. A tree times out at the second tick after its start or its last reset.
 */
public final class SimSpoutExecutor extends ExecutorThread {
  private final Spout spout;
  private final SplittableRandom random;
  private int maxPending;
  private Set<TupleTree> young = new LinkedHashSet<>();
  private Set<TupleTree> old = new LinkedHashSet<>();

  /** The code that the executor runs. */
  public interface Spout {
    /** Returns whether it emitted. */
    boolean nextTuple();

    /** A tree was acked, or else has failed or timed out. */
    void onTreeEnded(TupleTree tree, boolean acked);
  }

  public SimSpoutExecutor(WorkerTransfer worker, Spout spout, SplittableRandom random) {
    super(worker);
    this.spout = spout;
    this.random = random;
    this.maxPending = storm.limits().maxPending();
    if (storm.limits().acking()) {
      storm
          .clock()
          .every(storm.limits().messageTimeoutMillis(), worker::running, () -> tick(this::rotate));
    }
  }

  /** The root for a tuple that is about to be emitted, or null without acking. */
  public @Nullable TreeNode startTree() {
    return storm.limits().acking() ? startTree(1).get(0) : null;
  }

  /** The roots for several tuples of one tree, as if a bolt had split the spout's. */
  public List<TreeNode> startTree(int tuples) {
    long root = random.nextLong();
    TupleTree tree = new TupleTree(this, storm.ackers().apply(root), root, random);
    List<TreeNode> roots = Stream.generate(() -> new TreeNode(tree)).limit(tuples).toList();
    long value = roots.stream().mapToLong(TreeNode::ackValue).reduce(0, (a, b) -> a ^ b);
    young.add(tree);
    emit(tree.acker, () -> tree.acker.onInit(tree, value));
    return roots;
  }

  public boolean atMaxPending() {
    return maxPending > 0 && young.size() + old.size() >= maxPending;
  }

  public void setMaxPending(int trees) {
    maxPending = trees;
    wakeAt(storm.clock().now());
  }

  @Override
  boolean step() {
    for (StormTuple input = queue.poll(); input != null; input = queue.poll()) {
      input.deliver();
    }
    return flushPendingEmits() && !atMaxPending() && spout.nextTuple();
  }

  void onEnded(TupleTree tree, CountedEvent outcome) {
    if (young.remove(tree) || old.remove(tree)) {
      storm.counts().add(outcome);
      spout.onTreeEnded(tree, outcome == CountedEvent.ACKED_TREES);
    }
  }

  void onReset(TupleTree tree) {
    if (old.remove(tree)) {
      young.add(tree);
    }
  }

  private void rotate() {
    Set<TupleTree> expired = old;
    old = young;
    young = new LinkedHashSet<>();
    for (TupleTree tree : expired) {
      storm.counts().add(CountedEvent.TIMED_OUT_TREES);
      storm.onTimeout().accept(tree);
      spout.onTreeEnded(tree, false);
    }
  }
}
