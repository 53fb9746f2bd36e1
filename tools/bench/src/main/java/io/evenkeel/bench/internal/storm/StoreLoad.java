package io.evenkeel.bench.internal.storm;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.BalancedTopologyBuilder;
import io.evenkeel.bridge.Balancing;
import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.StateStore;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.harness.internal.cluster.EmbeddedStorm;
import io.evenkeel.harness.internal.cluster.StormCluster;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongUnaryOperator;
import org.apache.storm.Config;
import org.apache.storm.spout.SpoutOutputCollector;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.topology.base.BaseRichSpout;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/** A topology on one worker whose tuples cost nothing but their checkpoints, fed as it is told. */
final class StoreLoad implements AutoCloseable {
  static final int STATE_BYTES = 200;
  static final int HOT_BYTES = 1_000_000;
  static final int PENDING = 4000;
  private static final long HOT_KEY = -1;
  private static final int HOT_CHECKPOINTS = 300;
  private static final Duration PATIENCE = Duration.ofMinutes(5);
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /** The worker is in this JVM, and one topology runs at a time. */
  private static final AtomicReference<Feed> FEED = new AtomicReference<>(Feed.none());

  private static final LongAdder CREATED = new LongAdder();
  private static final AtomicLong PREPARED_NANOS = new AtomicLong();

  private final StormCluster storm = EmbeddedStorm.start(1);

  /** Tuples to emit, and how far that is. Only the spout changes it. */
  private static final class Feed {
    final LongUnaryOperator keyAt;
    final int pending;

    final long limit;
    final AtomicLong emitted = new AtomicLong();
    final AtomicLong acked = new AtomicLong();
    volatile boolean over;
    volatile boolean failed;

    Feed(LongUnaryOperator keyAt, int pending, long limit) {
      this.keyAt = keyAt;
      this.pending = pending;
      this.limit = limit;
    }

    static Feed none() {
      return new Feed(index -> index, 0, 0);
    }
  }

  private static final class Source extends BaseRichSpout {
    private static final long serialVersionUID = 1;
    private transient SpoutOutputCollector collector;

    @Override
    public void open(Map<String, Object> conf, TopologyContext context, SpoutOutputCollector out) {
      collector = out;
    }

    @Override
    public void nextTuple() {
      Feed feed = current();
      long index = feed.emitted.get();
      if (index == feed.limit) {
        feed.over = index == feed.acked.get();
      } else if (index - feed.acked.get() < feed.pending) {
        collector.emit(new Values(feed.keyAt.applyAsLong(index)), feed.emitted.getAndIncrement());
      }
    }

    @Override
    public void ack(Object id) {
      current().acked.incrementAndGet();
    }

    @Override
    public void fail(Object id) {
      current().failed = true;
    }

    @Override
    public void declareOutputFields(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("key"));
    }
  }

  /** Changes one byte of its key's state. The large key's also slides, as a window does. */
  private static final class Toucher extends KeyedBolt<byte[]> {
    private static final long serialVersionUID = 1;

    @Override
    public void prepare(Map<String, Object> conf, TopologyContext context) {
      PREPARED_NANOS.compareAndSet(0, System.nanoTime());
    }

    @Override
    public void execute(Tuple input, KeyedState<byte[]> state, BasicOutputCollector out) {
      byte[] bytes =
          state.getOrCreate(
              () -> {
                byte[] noise = new byte[input.getLong(0) == HOT_KEY ? HOT_BYTES : STATE_BYTES];
                ThreadLocalRandom.current().nextBytes(noise);
                CREATED.increment();
                return noise;
              });
      if (input.getLong(0) == HOT_KEY) {
        int kept = bytes.length - Long.BYTES;
        System.arraycopy(bytes, Long.BYTES, bytes, 0, kept);
        ByteBuffer.wrap(bytes).putLong(kept, ThreadLocalRandom.current().nextLong());
      }
      bytes[ThreadLocalRandom.current().nextInt(bytes.length)]++;
    }
  }

  StoreLoad(URI controller, String name, StateStore store) {
    FEED.set(Feed.none());
    PREPARED_NANOS.set(0);
    CREATED.reset();
    BalancedTopologyBuilder builder = new BalancedTopologyBuilder(controller.toString());
    builder.setSpout("source", new Source());
    builder
        .setBolt("touch", new Toucher(), BenchWorkload.TASKS, Balancing.defaults().store(store))
        .fieldsGrouping("source", new Fields("key"));
    Config conf = new Config();
    conf.setMessageTimeoutSecs((int) PATIENCE.toSeconds());
    try {
      storm.submit(name, conf, builder.createTopology());
    } catch (RuntimeException e) {
      storm.close();
      throw e;
    }
  }

  /** Touches each of the first keys once, and answers how many had no state. */
  long touchEach(int keys) {
    long before = CREATED.sum();
    run(new Feed(index -> index, PENDING, keys));
    return CREATED.sum() - before;
  }

  /** Touches random ones of the first keys so often, and answers that. */
  long saturate(int keys, int tuples) {
    return run(new Feed(index -> ThreadLocalRandom.current().nextInt(keys), PENDING, tuples));
  }

  /** Touches the large key with one tuple for each checkpoint, and answers how often. */
  long touchHotKey() {
    return run(new Feed(index -> HOT_KEY, 1, HOT_CHECKPOINTS));
  }

  void createHotKey() {
    run(new Feed(index -> HOT_KEY, 1, 1));
  }

  /** The time since its first task was prepared. */
  double secondsUp() {
    return (double) (System.nanoTime() - PREPARED_NANOS.get()) / 1e9;
  }

  @Override
  public void close() {
    storm.close();
  }

  private static Feed current() {
    return requireNonNull(FEED.get());
  }

  private static BooleanSupplier until(Duration length) {
    long end = System.nanoTime() + length.toNanos();
    return () -> System.nanoTime() - end < 0;
  }

  private static long run(Feed feed) {
    FEED.set(feed);
    BooleanSupplier patient = until(PATIENCE);
    for (long acked = 0; !feed.over; LockSupport.parkNanos(POLL_NANOS)) {
      if (feed.failed || !patient.getAsBoolean()) {
        throw new FailureException("store: tuples failed or were not stored; see the log");
      } else if (feed.acked.get() > acked) {
        acked = feed.acked.get();
        patient = until(PATIENCE);
      }
    }
    return feed.acked.get();
  }
}
