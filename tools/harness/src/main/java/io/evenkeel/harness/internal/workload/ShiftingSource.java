package io.evenkeel.harness.internal.workload;

import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.evenkeel.sim.internal.workload.ZipfStream;
import io.evenkeel.sim.internal.workload.ZipfWorkload;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Zipf keys that all get new ranks at each shift, so that the past says nothing about what is hot.
 */
public final class ShiftingSource implements GeneratedKeys {
  private final ZipfSpec spec;
  private final ZipfStream ranks;
  private final List<String> keys;
  private final Random random;
  private final Map<String, String> keyOfRank = new HashMap<>();
  private long shifts = -1;

  public ShiftingSource(ZipfSpec spec) {
    ZipfWorkload workload = new ZipfWorkload(spec, 1);
    this.spec = spec;
    this.ranks = workload.stream(0);
    this.keys = IntStream.range(0, spec.keys()).mapToObj(rank -> workload.keyAt(0, rank)).toList();
    this.random = new Random(spec.seed());
  }

  @Override
  public String nextKey(Duration elapsed) {
    while (shifts < elapsed.toMillis() / spec.every().toMillis()) {
      List<String> shuffled = new ArrayList<>(keys);
      Collections.shuffle(shuffled, random);
      IntStream.range(0, keys.size()).forEach(i -> keyOfRank.put(keys.get(i), shuffled.get(i)));
      shifts++;
    }
    return Objects.requireNonNull(keyOfRank.get(ranks.next(0)));
  }
}
