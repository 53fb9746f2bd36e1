package io.evenkeel.harness.internal.workload;

import io.evenkeel.examples.SelfJoin;
import io.evenkeel.examples.SelfJoinBolt;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.JobTopologyBuilder;
import io.evenkeel.harness.internal.topology.FeedProtocol;
import io.evenkeel.harness.internal.topology.ResultReader;
import io.evenkeel.harness.internal.topology.RowStamp;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.BiConsumer;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.Utils;

/** Counts for each key the pairs of its rows that are at most {@code window} rows apart. */
public record SelfJoinJob(long window) implements Job {
  private record Records() implements RowUnpacker {
    @Override
    public void declare(OutputFieldsDeclarer declarer) {
      declarer.declare(SelfJoin.RECORD);
    }

    @Override
    public void unpack(List<String> row, RowStamp stamp, BiConsumer<String, List<Object>> out) {
      out.accept(
          Utils.DEFAULT_STREAM_ID, new Values(keyOf(row), stamp.sequence(), stamp.watermark()));
    }
  }

  @Override
  public String label() {
    return "selfjoin";
  }

  @Override
  public RowUnpacker unpacker(List<String> fields) {
    return new Records();
  }

  @Override
  public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
    Fields key = new Fields("symbol");
    ResultReader<SelfJoinBolt.Trades> pairs =
        (symbol, trades) -> List.of(new FeedProtocol.Result(symbol, trades.pairs()));
    BoltDeclarer joining = wiring.operator(label(), new SelfJoinBolt(window), key, pairs);
    wiring.group(wiring.withIntervals(joining), spout, key);
  }

  @Override
  public int eventsOf(List<String> row) {
    return 1;
  }

  @Override
  public Twin twin() {
    Queue<Object> recent = new ArrayDeque<>();
    Map<Object, Long> inWindow = new HashMap<>();
    Map<Object, Long> pairs = new HashMap<>();
    return new Twin() {
      @Override
      public void add(List<String> row, RowStamp stamp) {
        Object key = keyOf(row);
        pairs.merge(key, inWindow.merge(key, 1L, Long::sum) - 1, Long::sum);
        recent.add(key);
        if (recent.size() > window) {
          inWindow.merge(recent.remove(), -1L, Long::sum);
        }
      }

      @Override
      public Map<Object, Long> expected() {
        return pairs;
      }
    };
  }

  private static Object keyOf(List<String> row) {
    return row.size() == 1 ? row.get(0) : new ArrayList<>(row);
  }
}
