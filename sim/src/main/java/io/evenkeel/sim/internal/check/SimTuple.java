package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.storm.TreeNode;
import org.jspecify.annotations.Nullable;

/** A tuple, which knows where it is. Compared by identity. */
public final class SimTuple {
  private final ObservedRole sender;
  private final long sequence;
  private final Key key;
  private final @Nullable TupleOrigin origin;
  private ObservedRole place;
  private @Nullable ObservedRole forwardedTo;
  private long routedEpoch;
  private @Nullable TreeNode node;

  /** The sequence number grows with each tuple from this sender. */
  public SimTuple(ObservedRole sender, long sequence, Key key) {
    this(sender, sequence, key, null);
  }

  public SimTuple(ObservedRole sender, long sequence, Key key, @Nullable TupleOrigin origin) {
    this.origin = origin;
    this.sender = sender;
    this.sequence = sequence;
    this.key = key;
    this.place = sender;
  }

  /** A key without the padding that makes it large. */
  public static String name(Key key) {
    String text = key.toString();
    int padding = text.indexOf(' ');
    return padding < 0 ? text : text.substring(0, padding);
  }

  public Key key() {
    return key;
  }

  /** Null unless the scenario is exactly once. */
  public @Nullable TupleOrigin origin() {
    return origin;
  }

  /** Its place in a tree, if it is in one. */
  public @Nullable TreeNode node() {
    return node;
  }

  public void setNode(@Nullable TreeNode node) {
    this.node = node;
  }

  /** Evenkeel starts (1) or stops (-1) keeping the tuple or its ack back. */
  public void addWaiting(int change) {
    if (node != null) {
      node.addWaiting(change);
    }
  }

  /** Returns false if it is only being sent again. */
  public boolean forwardTo(ObservedRole gainer) {
    boolean first = forwardedTo == null || forwardedTo.index() != gainer.index();
    if (first) {
      forwardedTo = gainer;
    }
    return first;
  }

  /** Whether a worker that had it, or that it was on its way to, is gone. */
  boolean metCrash() {
    return place.life().gone() || (forwardedTo != null && forwardedTo.life().gone());
  }

  public void onRouted() {
    routedEpoch = sender.epoch();
  }

  public void sendTo(ObservedRole task) {
    place = task;
  }

  public ObservedRole sender() {
    return sender;
  }

  long sequence() {
    return sequence;
  }

  /** The sender that has yet to send it, or the task that it was sent to. */
  ObservedRole place() {
    return place;
  }

  long routedEpoch() {
    return routedEpoch;
  }

  @Override
  public String toString() {
    return "tuple " + sequence + " for " + name(key) + " from " + sender;
  }
}
