package io.evenkeel.cli.storm;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.storm.tuple.Values;

/** Emits random keys as fast as Storm takes them, until the test stops it. */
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
    random = random == null ? new Random(task) : random;
    return new Values(KEYS.get(random.nextInt(KEYS.size())), random.nextInt(GROUPS.size()));
  }
}
