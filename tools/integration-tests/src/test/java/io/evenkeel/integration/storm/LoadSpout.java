package io.evenkeel.integration.storm;

import java.util.List;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.storm.tuple.Values;

/** Emits random keys by the thousand each second, until the test stops it. */
class LoadSpout extends ScriptSpout {
  static final List<Object> KEYS =
      IntStream.range(0, 40).<Object>mapToObj(key -> "key" + key).toList();
  static final List<Object> GROUPS = LongStream.range(0, 7).<Object>mapToObj(n -> n).toList();

  private transient Random random;

  @Override
  Values next() {
    if (probe.stopped) {
      if (random != null) {
        random = null;
        probe.counter("stopped spouts").increment();
      }
      return null;
    }
    // Unpaced, one such topology would starve the tests that run beside it.
    LockSupport.parkNanos(100_000);
    random = random == null ? new Random(task) : random;
    return new Values(KEYS.get(random.nextInt(KEYS.size())), random.nextInt(GROUPS.size()));
  }
}
