package io.evenkeel.harness.internal.topology;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.apache.storm.topology.OutputFieldsDeclarer;
import org.apache.storm.tuple.Fields;
import org.apache.storm.utils.Utils;

/** Turns a row into a spout's tuples. */
public interface RowUnpacker extends Serializable {
  void declare(OutputFieldsDeclarer declarer);

  /** Gives at least one tuple, with its stream. */
  void unpack(List<String> row, RowStamp stamp, BiConsumer<String, List<Object>> out);

  /** A row is a tuple. */
  record AsItIs(List<String> fields) implements RowUnpacker {
    @Override
    public void declare(OutputFieldsDeclarer declarer) {
      declarer.declare(new Fields(fields));
    }

    @Override
    public void unpack(List<String> row, RowStamp stamp, BiConsumer<String, List<Object>> out) {
      out.accept(Utils.DEFAULT_STREAM_ID, new ArrayList<>(row));
    }
  }
}
