package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.evenkeel.sim.internal.workload.ZipfStream;
import io.evenkeel.sim.internal.workload.ZipfWorkload;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The workload's keys, padded to the scenario's size. */
final class WorkloadKeys {
  private final SimContext stage;
  private final ZipfSpec spec;
  private final ZipfWorkload workload;
  private final Map<String, Key> byName = new HashMap<>();

  WorkloadKeys(SimContext stage, long seed) {
    ZipfSpec given = stage.setup().workload();
    this.stage = stage;
    this.spec =
        new ZipfSpec(
            given.keys(), given.skew(), given.fluctuation(), given.every(), given.seed() + seed);
    this.workload = new ZipfWorkload(spec, stage.setup().tasks());
  }

  Supplier<Key> stream(int number) {
    ZipfStream stream = workload.stream(number);
    return () -> named(stream.next(phase()));
  }

  /** What a task emits for a key. Its hash differs, so the next operator gets it anywhere. */
  Key downstream(Key key) {
    return named(SimTuple.name(key) + "'");
  }

  /** The operator's most frequent keys as of now, or all if there are fewer. */
  List<Key> hottest(SimOperator operator, int count) {
    return IntStream.range(0, Math.min(count, spec.keys()))
        .mapToObj(rank -> named(workload.keyAt(phase(), rank) + "'".repeat(operator.position)))
        .toList();
  }

  private int phase() {
    return spec.phaseAt(Duration.ofMillis(stage.clock().now()));
  }

  private Key named(String name) {
    return byName.computeIfAbsent(
        name,
        absent -> Key.of(name + " ".repeat(Math.max(0, stage.setup().keyBytes() - name.length()))));
  }
}
