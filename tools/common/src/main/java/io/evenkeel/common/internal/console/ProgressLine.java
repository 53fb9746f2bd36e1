package io.evenkeel.common.internal.console;

import java.time.Duration;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/** A line of progress on standard error: redrawn on a terminal, and printed sparsely elsewhere. */
public final class ProgressLine implements AutoCloseable {
  private static final Duration BETWEEN_REDRAWS = Duration.ofMillis(100);

  private final StandardStreams streams;
  private final boolean redraw;
  private final long gapNanos;
  private final LongSupplier nanoTime;
  private long lastShown;

  public ProgressLine(
      StandardStreams streams, boolean redraw, Duration betweenPlainLines, LongSupplier nanoTime) {
    this.streams = streams;
    this.redraw = redraw;
    this.gapNanos = (redraw ? BETWEEN_REDRAWS : betweenPlainLines).toNanos();
    this.nanoTime = nanoTime;
    this.lastShown = nanoTime.getAsLong() - (redraw ? gapNanos : 0);
  }

  /** Asks for the line only when one is due, so it may be called often. */
  public synchronized void update(Supplier<String> line) {
    long now = nanoTime.getAsLong();
    if (now - lastShown >= gapNanos) {
      lastShown = now;
      if (redraw) {
        streams.showStatus(TerminalText.printable(line.get()));
      } else {
        streams.printErr(TerminalText.printable(line.get()));
      }
    }
  }

  @Override
  public void close() {
    streams.eraseStatus();
  }
}
