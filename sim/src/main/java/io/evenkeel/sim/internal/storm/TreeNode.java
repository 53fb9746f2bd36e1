package io.evenkeel.sim.internal.storm;

/** One tuple's place in its tree. */
public final class TreeNode {
  final TupleTree tree;

  private long ackValue;

  TreeNode(TupleTree tree) {
    this.tree = tree;
    this.ackValue = tree.ids.nextLong();
  }

  public TupleTree tree() {
    return tree;
  }

  /** The node of a tuple that is anchored to this one. */
  public TreeNode anchor() {
    TreeNode child = new TreeNode(tree);
    ackValue ^= child.ackValue;
    return child;
  }

  /**
   * Other code than Storm's or the user's starts (1) or stops (-1) keeping the tuple or its ack
   * back.
   */
  public void addWaiting(int change) {
    tree.addWaiting(change);
  }

  long ackValue() {
    return ackValue;
  }
}
