package io.evenkeel.controller.internal;

import io.evenkeel.protocol.internal.worker.TimeSource;

/** Time that passes only when a test says so. */
public final class ManualClock implements TimeSource {
  private long millis = 1_000_000;

  public void pass(long more) {
    millis += more;
  }

  @Override
  public long millis() {
    return millis;
  }

  @Override
  public long nanos() {
    return millis * 1_000_000;
  }
}
