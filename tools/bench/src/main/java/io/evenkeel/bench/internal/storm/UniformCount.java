package io.evenkeel.bench.internal.storm;

import io.evenkeel.examples.CountBolt;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.JobTopologyBuilder;
import io.evenkeel.harness.internal.run.RowSupplier;
import io.evenkeel.harness.internal.topology.RowStamp;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import io.evenkeel.harness.internal.workload.ZipfSource;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.Utils;

/**
 * A count of equally frequent keys, for runs with no wait. A row is only the seed of many keys,
 * which the spout draws: feeding them one by one would cost enough to hide the grouping's cost.
 *
 * @param ordinary whether Evenkeel runs an ordinary bolt through its keyed fields
 */
record UniformCount(List<String> keys, boolean ordinary) implements Job, RowUnpacker {
  private static final int KEYS_PER_ROW = 32;

  static UniformCount of(int keys, boolean ordinary) {
    return new UniformCount(
        IntStream.rangeClosed(1, keys).mapToObj(key -> "k" + key).toList(), ordinary);
  }

  /** The rows, each of which is one of a million seeds. */
  static RowSupplier seeds(long seed) {
    return new ZipfSource(new ZipfSpec(1_000_000, 0, 0, Duration.ofSeconds(1), seed), 1);
  }

  @Override
  public String label() {
    return CountingJob.COUNT.label();
  }

  @Override
  public RowUnpacker unpacker(List<String> fields) {
    return this;
  }

  @Override
  public void declare(OutputFieldsDeclarer declarer) {
    declarer.declare(new Fields("key"));
  }

  @Override
  public void unpack(List<String> row, RowStamp stamp, BiConsumer<String, List<Object>> out) {
    draw(row, key -> out.accept(Utils.DEFAULT_STREAM_ID, new Values(keys.get(key))));
  }

  @Override
  public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
    if (ordinary) {
      Fields key = new Fields("key");
      wiring.group(wiring.ordinaryOperator(label(), new CountBolt(), key), spout, key);
    } else {
      CountingJob.COUNT.wire(wiring, spout, List.of("key"));
    }
  }

  @Override
  public int eventsOf(List<String> row) {
    return KEYS_PER_ROW;
  }

  @Override
  public Twin twin() {
    long[] counts = new long[keys.size()];
    return new Twin() {
      @Override
      public void add(List<String> row, RowStamp stamp) {
        draw(row, key -> counts[key]++);
      }

      @Override
      public Map<Object, Long> expected() {
        return IntStream.range(0, counts.length)
            .filter(key -> counts[key] > 0)
            .boxed()
            .collect(Collectors.toMap(keys::get, key -> counts[key]));
      }
    };
  }

  private void draw(List<String> row, IntConsumer out) {
    SplittableRandom random = new SplittableRandom(row.get(0).hashCode());
    for (int i = 0; i < KEYS_PER_ROW; i++) {
      out.accept(random.nextInt(keys.size()));
    }
  }
}
