package io.evenkeel.cli.internal.run;

import io.evenkeel.examples.SplitBolt;
import io.evenkeel.examples.Words;
import java.util.List;
import java.util.Locale;
import org.apache.storm.topology.TopologyBuilder;
import org.apache.storm.tuple.Fields;

/** What a run computes. */
enum Job {
  /** A row is a key, of one field or several. */
  COUNT {
    @Override
    List<?> keysOf(List<String> row) {
      return List.of(row.size() == 1 ? row.get(0) : row);
    }

    @Override
    Sender addSenders(TopologyBuilder builder, String spout, List<String> fields) {
      return new Sender(spout, new Fields(fields));
    }
  },

  /** A row is a text, whose words are the keys. */
  WORDCOUNT {
    @Override
    List<?> keysOf(List<String> row) {
      return Words.split(row.get(0));
    }

    @Override
    Sender addSenders(TopologyBuilder builder, String spout, List<String> fields) {
      builder.setBolt("split", new SplitBolt(), 2).shuffleGrouping(spout);
      return new Sender("split", new Fields("word"));
    }
  };

  /** The component that feeds the counting bolt, and the fields of its key. */
  record Sender(String component, Fields key) {}

  /** The keys that a row counts for: the sequential twin of the topology. */
  abstract List<?> keysOf(List<String> row);

  abstract Sender addSenders(TopologyBuilder builder, String spout, List<String> fields);

  /** The name of the topology, and of its operator. */
  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
