package io.evenkeel.examples;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.KeyedState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.storm.topology.BasicOutputCollector;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.Values;

/**
 * Finds for each of {@linkplain SelfJoin#RECORD a symbol's records} the others within the window,
 * and emits how many there are. Each pair is found once, by whichever of the two arrives last.
 */
public final class SelfJoinBolt extends KeyedBolt<SelfJoinBolt.Trades> {
  private static final long serialVersionUID = 1;

  private final long window;

  /** It holds for the whole stream, so it need not move with a key. */
  private long watermark;

  /** One symbol's recent records, and the pairs found so far. */
  public static final class Trades {
    private final List<Long> times = new ArrayList<>();
    private long pairs;

    Trades() {}

    public long pairs() {
      return pairs;
    }

    /** How many of the sorted times are below this one. */
    private int before(long time) {
      return -1 - Collections.binarySearch(times, time, (kept, sought) -> kept < sought ? -1 : 1);
    }
  }

  public SelfJoinBolt(long window) {
    this.window = window;
  }

  @Override
  public void execute(Tuple input, KeyedState<Trades> state, BasicOutputCollector collector) {
    long time = input.getLongByField("time");
    watermark = Math.max(watermark, input.getLongByField("watermark"));
    Trades trades = state.getOrCreate(Trades::new);
    long matches = trades.before(time + window + 1) - (long) trades.before(time - window);
    trades.pairs += matches;
    trades.times.add(trades.before(time), time);
    evict(trades);
    collector.emit(new Values(state.key(), time, matches));
  }

  @Override
  public void onInterval(long interval, KeyedState<Trades> state, BasicOutputCollector collector) {
    evict(state.getOrCreate(Trades::new));
  }

  @Override
  public void declareOutputFields(OutputFieldsDeclarer declarer) {
    declarer.declare(new Fields("symbol", "time", "matches"));
  }

  /** By the watermark, since any number of records may overtake one that waits in a queue. */
  private void evict(Trades trades) {
    trades.times.subList(0, trades.before(watermark - window)).clear();
  }
}
