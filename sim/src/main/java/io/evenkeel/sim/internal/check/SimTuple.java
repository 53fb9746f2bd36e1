package io.evenkeel.sim.internal.check;

import io.evenkeel.protocol.internal.key.Key;

/** A tuple, which knows where it is. Compared by identity. */
public final class SimTuple {
  private final ObservedRole sender;
  private final long sequence;
  private final Key key;
  private ObservedRole place;
  private long routedEpoch;

  /** The sequence number grows with each tuple from this sender. */
  public SimTuple(ObservedRole sender, long sequence, Key key) {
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

  public void sendTo(ObservedRole task) {
    place = task;
    routedEpoch = sender.epoch();
  }

  ObservedRole sender() {
    return sender;
  }

  long sequence() {
    return sequence;
  }

  /** The sender that holds it, or the task that it was sent to. */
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
