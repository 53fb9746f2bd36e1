package io.evenkeel.sim.internal.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.engine.EventTrace;
import io.evenkeel.sim.internal.scenario.EventCounts;
import io.evenkeel.sim.internal.world.SimResult;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;

/** The sum of some runs. */
public final class RunTotals {
  private final EventCounts counts = new EventCounts();
  private final Map<Long, Violation> violations = new LinkedHashMap<>();
  private long runs;
  private String traceHash = "";

  public void add(long seed, SimResult outcome) {
    counts.addAll(outcome.counts());
    if (outcome.violation() != null) {
      violations.put(seed, outcome.violation());
    }
    traceHash =
        runs++ == 0
            ? outcome.traceHash()
            : HexFormat.of()
                .formatHex(
                    EventTrace.newDigest()
                        .digest((traceHash + outcome.traceHash()).getBytes(UTF_8)));
  }

  public long runs() {
    return runs;
  }

  public EventCounts counts() {
    return counts;
  }

  /** By seed, in the order of the runs. */
  public Map<Long, Violation> violations() {
    return Collections.unmodifiableMap(violations);
  }

  /** One run's own hash, or a chain of all the runs' hashes. */
  public String traceHash() {
    return traceHash;
  }
}
