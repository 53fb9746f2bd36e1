package io.evenkeel.bridge.internal.sender;

/**
 * The message id of a spout's tuple that was held. Held for some subscribers only, the tuple
 * becomes several trees; the spout hears one ack when all are acked, or one fail.
 */
final class HeldMessage {
  private final Object id;
  private int unacked;
  private boolean failed;

  HeldMessage(Object id, int trees) {
    this.id = id;
    this.unacked = trees;
  }

  Object id() {
    return id;
  }

  /** Whether this ack completes the message. */
  synchronized boolean ack() {
    return --unacked == 0;
  }

  /** Whether this is its first failure. A failed tree is never acked, so no ack follows. */
  synchronized boolean fail() {
    boolean first = !failed;
    failed = true;
    return first;
  }
}
