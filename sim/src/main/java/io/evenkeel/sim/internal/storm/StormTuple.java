package io.evenkeel.sim.internal.storm;

/** Anything that passes through an executor's receive queue. */
public interface StormTuple {
  /** What Storm's serialiser and Netty add to a tuple's values. */
  int HEADER_BYTES = 32;

  /** Runs on the receiver's thread. */
  void deliver();

  default int bytes() {
    return HEADER_BYTES;
  }

  /** It has left its sender, whose crash no longer loses it. */
  default void onSent() {}
}
