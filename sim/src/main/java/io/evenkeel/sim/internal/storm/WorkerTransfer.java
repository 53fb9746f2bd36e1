package io.evenkeel.sim.internal.storm;

import io.evenkeel.sim.internal.engine.BandwidthLimit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One worker's way to the others: its transfer queue, and a link to each. */
public final class WorkerTransfer {
  /**
   * Netty's high watermark. Above it the transfer thread waits, whatever the next tuple's worker.
   */
  private static final int MAX_BUFFERED_BYTES = 16 << 20;

  final StormContext storm;
  private final BooleanSupplier running;
  private final SplittableRandom random;
  private final Map<WorkerTransfer, BandwidthLimit> links = new HashMap<>();
  private final Map<List<ExecutorThread>, Long> lastArrivals = new HashMap<>();
  private @Nullable BandwidthLimit lastUsed;
  private long drainedAt;
  private int queued;

  public WorkerTransfer(StormContext storm, BooleanSupplier running, SplittableRandom random) {
    this.storm = storm;
    this.running = running;
    this.random = random;
  }

  boolean running() {
    return running.getAsBoolean();
  }

  long latency() {
    return random.nextLong(storm.limits().latencyMillis());
  }

  /** Sends the tuple behind all else between these two, unless there is back pressure. */
  boolean tryTransfer(ExecutorThread from, ExecutorThread to, StormTuple tuple) {
    if (to.worker == this) {
      return to.offerLocal(tuple);
    }
    drain();
    if (to.signalsBackPressure() || queued >= storm.limits().transferSize()) {
      return false;
    }
    send(from, to, tuple, 0);
    return true;
  }

  void send(ExecutorThread from, ExecutorThread to, StormTuple tuple, long extraMillis) {
    drain();
    queued++;
    lastUsed =
        links.computeIfAbsent(
            to.worker, any -> new BandwidthLimit(storm.clock(), storm.limits().workerBandwidth()));
    long arrival = lastUsed.send(tuple.bytes()) + latency() + extraMillis;
    to.expectRemote(lastArrivals.merge(List.of(from, to), arrival, Math::max), tuple);
  }

  /** The transfer thread empties the queue each millisecond, so only a burst fills it. */
  private void drain() {
    long now = storm.clock().now();
    if (now > drainedAt && (lastUsed == null || lastUsed.queuedBytes() < MAX_BUFFERED_BYTES)) {
      drainedAt = now;
      queued = 0;
    }
  }
}
