package io.evenkeel.harness.internal.workload;

import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.evenkeel.sim.internal.workload.ZipfStream;
import io.evenkeel.sim.internal.workload.ZipfWorkload;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;

/** Generated keys, drifting by the clock. */
public final class ZipfSource implements RowSupplier {
  private final ZipfSpec spec;
  private final ZipfStream stream;

  public ZipfSource(ZipfSpec spec, int tasks) {
    this.spec = spec;
    this.stream = new ZipfWorkload(spec, tasks).stream(0);
  }

  @Override
  public int width() {
    return 1;
  }

  @Override
  public List<String> next(Duration elapsed) {
    return List.of(stream.next(spec.phaseAt(elapsed)));
  }

  @Override
  public OptionalLong events() {
    return OptionalLong.empty();
  }

  @Override
  public int eventsPerRow() {
    return 1;
  }

  @Override
  public void close() {}
}
