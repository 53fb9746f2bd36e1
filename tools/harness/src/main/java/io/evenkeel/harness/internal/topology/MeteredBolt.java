package io.evenkeel.harness.internal.topology;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import io.evenkeel.bridge.StateCodec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Tuple;
import org.jspecify.annotations.Nullable;

/**
 * Wraps the bolt under test. It gives each tuple its cost as a wait, so that many tasks on few
 * cores act as many machines; counts the tuples; and hands in the final state.
 */
public final class MeteredBolt<S> extends KeyedBolt<S> {
  private static final long serialVersionUID = 1;
  private static final int RESULTS_PER_PIECE = 10_000;

  private final KeyedBolt<S> inner;
  private final long costNanos;
  private final boolean counted;
  private final @Nullable ResultReader<S> reading;

  private transient @Nullable Meter meter;

  private record Meter(FeedClient feedClient, int task, int tasks, LongAdder applied) {}

  /** Its tuples are the run's events if it is counted. Without a reading, it hands nothing in. */
  public MeteredBolt(
      KeyedBolt<S> inner, Duration cost, boolean counted, @Nullable ResultReader<S> reading) {
    this.counted = counted;
    this.reading = reading;
    this.inner = inner;
    this.costNanos = cost.toNanos();
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    FeedClient feedClient = FeedClient.of(context);
    int task = context.getThisTaskIndex();
    int tasks = context.getComponentTasks(context.getThisComponentId()).size();
    meter =
        new Meter(feedClient, task, tasks, counted ? feedClient.counter(task) : new LongAdder());
    inner.prepare(conf, context);
  }

  @Override
  public void execute(Tuple input, KeyedState<S> state, BasicOutputCollector collector) {
    Meter prepared = requireNonNull(meter);
    if (costNanos > 0 && !prepared.feedClient().draining()) {
      waitUntil(System.nanoTime() + costNanos);
    }
    if (state.isPart()) {
      prepared.feedClient().onSplit(requireNonNull(state.key()));
    }
    inner.execute(input, state, collector);
    prepared.applied().increment();
  }

  @Override
  public void onInterval(long interval, KeyedState<S> state, BasicOutputCollector collector) {
    inner.onInterval(interval, state, collector);
  }

  @Override
  public void cleanup(Iterable<KeyedState<S>> states) {
    if (reading == null) {
      return;
    }
    Meter prepared = requireNonNull(meter);
    List<FeedProtocol.Result> piece = new ArrayList<>();
    for (KeyedState<S> state : states) {
      S value = state.get();
      piece.addAll(value == null ? List.of() : reading.of(requireNonNull(state.key()), value));
      if (piece.size() >= RESULTS_PER_PIECE) {
        prepared
            .feedClient()
            .deliver(new FeedProtocol.Results(prepared.task(), prepared.tasks(), piece, false));
        piece.clear();
      }
    }
    prepared
        .feedClient()
        .deliver(new FeedProtocol.Results(prepared.task(), prepared.tasks(), piece, true));
  }

  @Override
  public OptionalLong sizeOf(S state) {
    return inner.sizeOf(state);
  }

  @Override
  public Optional<StateCodec<S>> codec() {
    return inner.codec();
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    inner.declareOutputFields(declarer);
  }

  static void waitUntil(long deadlineNanos) {
    long left = deadlineNanos - System.nanoTime();
    while (left > 0 && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(left);
      left = deadlineNanos - System.nanoTime();
    }
  }
}
