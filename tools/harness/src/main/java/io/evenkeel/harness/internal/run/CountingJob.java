package io.evenkeel.harness.internal.run;

import io.evenkeel.examples.CountBolt;
import io.evenkeel.examples.SplitBolt;
import io.evenkeel.examples.Words;
import io.evenkeel.harness.internal.topology.ResultReader;
import io.evenkeel.harness.internal.topology.RowStamp;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.storm.tuple.Fields;

/** The jobs that count each key. */
public enum CountingJob implements Job {
  /** A row is a key, of one field or several. */
  COUNT {
    @Override
    List<?> keysOf(List<String> row) {
      return List.of(row.size() == 1 ? row.get(0) : row);
    }

    @Override
    public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
      count(wiring, spout, new Fields(fields));
    }
  },

  /** A row is a text, whose words are the keys. */
  WORDCOUNT {
    @Override
    List<?> keysOf(List<String> row) {
      return Words.split(row.get(0));
    }

    @Override
    public void wire(JobTopologyBuilder wiring, String spout, List<String> fields) {
      wiring.splitter("split", new SplitBolt(), spout);
      count(wiring, "split", new Fields("word"));
    }
  };

  /** The keys that a row counts for. */
  abstract List<?> keysOf(List<String> row);

  @Override
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  @Override
  public int eventsOf(List<String> row) {
    return keysOf(row).size();
  }

  @Override
  public Twin twin() {
    Map<Object, Long> counts = new HashMap<>();
    return new Twin() {
      @Override
      public void add(List<String> row, RowStamp stamp) {
        keysOf(row).forEach(key -> counts.merge(key, 1L, Long::sum));
      }

      @Override
      public Map<Object, Long> expected() {
        return counts;
      }
    };
  }

  void count(JobTopologyBuilder wiring, String sender, Fields key) {
    wiring.group(
        wiring.operator(label(), new CountBolt(), key, ResultReader.counts(), Long::sum),
        sender,
        key);
  }
}
