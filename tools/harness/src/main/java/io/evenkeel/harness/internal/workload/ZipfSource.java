package io.evenkeel.harness.internal.workload;

import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.evenkeel.sim.internal.workload.ZipfStream;
import io.evenkeel.sim.internal.workload.ZipfWorkload;
import java.time.Duration;

/** Generated keys, drifting by the clock. */
public final class ZipfSource implements GeneratedKeys {
  private final ZipfSpec spec;
  private final ZipfStream stream;

  public ZipfSource(ZipfSpec spec, int tasks) {
    this.spec = spec;
    this.stream = new ZipfWorkload(spec, tasks).stream(0);
  }

  @Override
  public String nextKey(Duration elapsed) {
    return stream.next(spec.phaseAt(elapsed));
  }
}
