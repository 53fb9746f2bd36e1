package io.evenkeel.harness.internal.workload;

import io.evenkeel.examples.WindowedCountBolt;
import io.evenkeel.examples.WindowedWordCount;
import io.evenkeel.examples.Words;
import io.evenkeel.harness.internal.run.CountingJob;
import io.evenkeel.harness.internal.run.Job;
import io.evenkeel.harness.internal.run.JobTopologyBuilder;
import io.evenkeel.harness.internal.topology.FeedProtocol;
import io.evenkeel.harness.internal.topology.ResultReader;
import io.evenkeel.harness.internal.topology.RowStamp;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import io.evenkeel.harness.internal.topology.StateMerger;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.storm.topology.BoltDeclarer;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.Utils;

/** Counts words over the run's last intervals. A row's interval is when it was handed out. */
public record WindowedCountJob(int window, Duration interval) implements Job {
  private record Texts(long intervalMillis) implements RowUnpacker {
    @Override
    public void declare(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields("text", "interval"));
    }

    @Override
    public void unpack(List<String> row, RowStamp stamp, BiConsumer<String, List<Object>> out) {
      out.accept(Utils.DEFAULT_STREAM_ID, new Values(row.get(0), stamp.millis() / intervalMillis));
    }
  }

  @Override
  public String label() {
    return CountingJob.WORDCOUNT.label();
  }

  @Override
  public RowUnpacker unpacker(List<String> fields) {
    return new Texts(interval.toMillis());
  }

  @Override
  public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
    Fields key = new Fields("word");
    ResultReader<NavigableMap<Long, Long>> byInterval =
        (word, counts) ->
            counts.entrySet().stream()
                .map(
                    count ->
                        new FeedProtocol.Result(
                            List.of(word, count.getKey().toString()), count.getValue()))
                .toList();
    StateMerger<NavigableMap<Long, Long>> merger =
        (counts, more) -> {
          more.forEach((interval, count) -> counts.merge(interval, count, Long::sum));
          return counts;
        };
    wiring.splitter("split", new WindowedWordCount.Split(), spout);
    BoltDeclarer counting =
        wiring.operator(label(), new WindowedCountBolt(window), key, byInterval, merger);
    wiring.group(wiring.withIntervals(counting), "split", key);
  }

  @Override
  public int eventsOf(List<String> row) {
    return CountingJob.WORDCOUNT.eventsOf(row);
  }

  @Override
  public Twin twin() {
    NavigableMap<Long, Map<Object, Long>> intervals = new TreeMap<>();
    return new Twin() {
      @Override
      public void add(List<String> row, RowStamp stamp) {
        long now = stamp.millis() / interval.toMillis();
        for (String word : Words.split(row.get(0))) {
          intervals.computeIfAbsent(now, first -> new HashMap<>()).merge(word, 1L, Long::sum);
          intervals.headMap(now - window, true).clear();
        }
      }

      @Override
      public Map<Object, Long> expected() {
        Map<Object, Long> sums = new HashMap<>();
        intervals.values().forEach(counts -> counts.forEach((k, n) -> sums.merge(k, n, Long::sum)));
        return sums;
      }

      /** A task that saw nothing of the last interval still has some from before the window. */
      @Override
      public Map<Object, Long> found(Map<Object, Long> handedIn) {
        Map<Object, Long> sums = new HashMap<>();
        handedIn.forEach(
            (key, count) -> {
              List<?> parts = (List<?>) key;
              if (Long.parseLong((String) parts.get(1)) > intervals.lastKey() - window) {
                sums.merge(parts.get(0), count, Long::sum);
              }
            });
        return sums;
      }
    };
  }
}
