package io.evenkeel.bridge.internal.sender;

import com.codahale.metrics.Counter;
import com.codahale.metrics.Timer;
import java.util.concurrent.TimeUnit;
import org.apache.storm.task.TopologyContext;

/** One sender's figures for one operator, in Storm's metrics. A tuple that flows costs nothing. */
final class HoldMetrics {
  private final Counter heldTotal;
  private final Timer holdTime;
  private long firstHeldNanos;
  private volatile int held;
  private volatile long epoch = -1;

  HoldMetrics(TopologyContext context, String operator) {
    String prefix = "evenkeel." + operator + ".";
    heldTotal = context.registerCounter(prefix + "held-total");
    holdTime = context.registerTimer(prefix + "hold-time");
    context.registerGauge(prefix + "held", () -> held);
    context.registerGauge(prefix + "epoch", () -> epoch);
  }

  void onHeld(int count) {
    if (held == 0) {
      firstHeldNanos = System.nanoTime();
    }
    held = count;
    heldTotal.inc();
  }

  /** Everything held has been released. The first of it waited longest. */
  void onSettled(long newEpoch) {
    if (held > 0) {
      holdTime.update(System.nanoTime() - firstHeldNanos, TimeUnit.NANOSECONDS);
    }
    held = 0;
    epoch = newEpoch;
  }
}
