package io.evenkeel.sim.internal.engine;

/** One direction of a link, which carries one message after another. */
public final class BandwidthLimit {
  private final VirtualClock clock;
  private final double bytesPerMilli;
  private double freeAt;

  /** A rate of 0 means no limit. */
  public BandwidthLimit(VirtualClock clock, long bytesPerSecond) {
    this.clock = clock;
    this.bytesPerMilli = bytesPerSecond / 1000.0;
  }

  /** Queues a message, and says when its last byte leaves. */
  public long send(int bytes) {
    if (bytesPerMilli == 0) {
      return clock.now();
    }
    freeAt = Math.max(freeAt, (double) clock.now()) + bytes / bytesPerMilli;
    return (long) freeAt;
  }

  public double queuedBytes() {
    return Math.max(0, freeAt - clock.now()) * bytesPerMilli;
  }
}
