package io.evenkeel.integration.storm;

import java.util.concurrent.CountDownLatch;

/** A point in a bolt at which a test can stop the task. */
final class Stall {
  private volatile CountDownLatch gate = new CountDownLatch(0);
  private volatile boolean reached;

  void arm() {
    reached = false;
    gate = new CountDownLatch(1);
  }

  void awaitReached() {
    TopologyFixture.until("a task stalls", () -> reached);
  }

  void release() {
    gate.countDown();
  }

  /** For the bolt. Waits while the stall is armed. */
  void pass() {
    CountDownLatch current = gate;
    if (current.getCount() == 0) {
      return;
    }
    reached = true;
    try {
      current.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }
}
