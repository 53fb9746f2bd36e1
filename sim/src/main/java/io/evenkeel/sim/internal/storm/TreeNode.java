package io.evenkeel.sim.internal.storm;

/** One tuple's place in its tree. */
public final class TreeNode {
  final TupleTree tree;

  private long ackValue;
  private boolean waiting;

  TreeNode(TupleTree tree) {
    this.tree = tree;
    this.ackValue = tree.ids.nextLong();
  }

  /** The node of a tuple that is anchored to this one. */
  public TreeNode anchor() {
    TreeNode child = new TreeNode(tree);
    ackValue ^= child.ackValue;
    return child;
  }

  /**
   * Says whether the tuple, or its ack, is being kept back by other code than Storm's or the
   * user's.
   */
  public void setWaiting(boolean now) {
    if (now != waiting) {
      waiting = now;
      tree.addWaiting(now ? 1 : -1);
    }
  }

  long ackValue() {
    return ackValue;
  }
}
