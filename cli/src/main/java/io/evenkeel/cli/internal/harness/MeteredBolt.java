package io.evenkeel.cli.internal.harness;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
public final class MeteredBolt extends KeyedBolt<Long> {
  private static final long serialVersionUID = 1;
  private static final int RESULTS_PER_PIECE = 10_000;

  private final KeyedBolt<Long> inner;
  private final long costNanos;

  private transient @Nullable Meter meter;

  private record Meter(Courier courier, int task, LongAdder applied) {}

  public MeteredBolt(KeyedBolt<Long> inner, Duration cost) {
    this.inner = inner;
    this.costNanos = cost.toNanos();
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    Courier courier = Courier.of(context);
    int task = context.getThisTaskIndex();
    meter = new Meter(courier, task, courier.counter(task));
    inner.prepare(conf, context);
  }

  @Override
  public void execute(Tuple input, KeyedState<Long> state, BasicOutputCollector collector) {
    if (costNanos > 0) {
      waitUntil(System.nanoTime() + costNanos);
    }
    inner.execute(input, state, collector);
    requireNonNull(meter).applied().increment();
  }

  @Override
  public void onInterval(long interval, KeyedState<Long> state, BasicOutputCollector collector) {
    inner.onInterval(interval, state, collector);
  }

  @Override
  public void cleanup(Iterable<KeyedState<Long>> states) {
    Meter prepared = requireNonNull(meter);
    List<Exchange.Result> piece = new ArrayList<>();
    for (KeyedState<Long> state : states) {
      piece.add(new Exchange.Result(requireNonNull(state.key()), state.getOrDefault(0L)));
      if (piece.size() == RESULTS_PER_PIECE) {
        prepared.courier().deliver(new Exchange.Results(prepared.task(), piece, false));
        piece.clear();
      }
    }
    prepared.courier().deliver(new Exchange.Results(prepared.task(), piece, true));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    inner.declareOutputFields(declarer);
  }

  private static void waitUntil(long deadlineNanos) {
    long left = deadlineNanos - System.nanoTime();
    while (left > 0 && !Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(left);
      left = deadlineNanos - System.nanoTime();
    }
  }
}
