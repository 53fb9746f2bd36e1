package io.evenkeel.examples;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.OptionalLong;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * An equi-join of two streams whose fields are all longs. Each input keeps its rows for the other
 * to find, so the result is the same in whatever order they arrive.
 */
final class WindowJoinBolt extends KeyedBolt<WindowJoinBolt.Kept> {
  /** The lifetime of a table's rows. */
  static final long FOR_EVER = Long.MAX_VALUE;

  private static final long serialVersionUID = 1;
  private static final int TIME = 0;
  private static final int WATERMARK = 1;

  private final Input left;
  private final Input right;
  private final Condition condition;
  private final Q5.Relation output;

  /** It holds for the whole stream, so it need not move with a key. */
  private long watermark;

  /** A row joins the other input's rows that come at most its lifetime after it. */
  record Input(Q5.Relation relation, long lifetime) implements Serializable {}

  /** A pair of rows, whose columns are read by name. */
  interface Pair {
    long get(String column);
  }

  /** What a pair must meet besides having the same key. */
  interface Condition extends Serializable {
    boolean holds(Pair pair);
  }

  /** One key's rows of both inputs, in order of arrival. */
  static final class Kept {
    private final Deque<long[]> lefts = new ArrayDeque<>(1);
    private final Deque<long[]> rights = new ArrayDeque<>(1);
  }

  WindowJoinBolt(Input left, Input right, Condition condition, Q5.Relation output) {
    this.left = left;
    this.right = right;
    this.condition = condition;
    this.output = output;
  }

  @Override
  public void execute(Tuple input, KeyedState<Kept> state, BasicOutputCollector collector) {
    long[] row = new long[input.size()];
    Arrays.setAll(row, input::getLong);
    watermark = Math.max(watermark, row[WATERMARK]);
    Kept kept = state.getOrCreate(Kept::new);
    if (input.getSourceStreamId().equals(left.relation().stream())) {
      kept.rights.forEach(other -> join(row, other, collector));
      kept.lefts.add(row);
    } else {
      kept.lefts.forEach(other -> join(other, row, collector));
      kept.rights.add(row);
    }
  }

  @Override
  public void onInterval(long interval, KeyedState<Kept> state, BasicOutputCollector collector) {
    Kept kept = state.getOrCreate(Kept::new);
    kept.lefts.removeIf(row -> watermark - row[TIME] > left.lifetime());
    kept.rights.removeIf(row -> watermark - row[TIME] > right.lifetime());
    if (kept.lefts.isEmpty() && kept.rights.isEmpty()) {
      state.clear();
    }
  }

  @Override
  public OptionalLong sizeOf(Kept kept) {
    return OptionalLong.of(
        (long) Long.BYTES * kept.lefts.size() * left.relation().fields().size()
            + (long) Long.BYTES * kept.rights.size() * right.relation().fields().size());
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declareStream(output.stream(), output.fields());
  }

  private void join(long[] one, long[] other, BasicOutputCollector collector) {
    Fields ones = left.relation().fields();
    Fields others = right.relation().fields();
    Pair pair =
        name -> ones.contains(name) ? one[ones.fieldIndex(name)] : other[others.fieldIndex(name)];
    long apart = other[TIME] - one[TIME];
    if (apart <= left.lifetime() && -apart <= right.lifetime() && condition.holds(pair)) {
      // The later time, so that the watermark holds for this output as it does for the inputs.
      Values joined = new Values(Math.max(one[TIME], other[TIME]), watermark);
      for (int i = WATERMARK + 1; i < output.fields().size(); i++) {
        joined.add(pair.get(output.fields().get(i)));
      }
      collector.emit(output.stream(), joined);
    }
  }
}
