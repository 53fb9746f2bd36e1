package io.evenkeel.harness.internal.run;

import io.evenkeel.harness.internal.topology.RowStamp;
import io.evenkeel.harness.internal.topology.RowUnpacker;
import java.util.List;
import java.util.Map;
import org.apache.storm.Config;

/** What a run computes: its bolts, and their sequential twin. */
public interface Job {
  /** The name of the topology. */
  String label();

  /** Its operators. The tuples of the first are the run's events, and give its loads. */
  default List<String> operators() {
    return List.of(label());
  }

  /** How the spouts turn rows with these fields into tuples. */
  default RowUnpacker unpacker(List<String> fields) {
    return new RowUnpacker.AsItIs(fields);
  }

  /** Adds the bolts, given the spout's name and the fields of a row. */
  void wire(JobTopologyBuilder wiring, String spout, List<String> fields);

  /** The events that a row becomes. */
  int eventsOf(List<String> row);

  Twin twin();

  /** The tuples that all spouts together offer each second; 0 for as many as are taken. */
  default double rate() {
    return 0;
  }

  /** Without acking nothing limits the spouts, so every queue fills. */
  default boolean acked() {
    return true;
  }

  /** Has the last word on Storm's settings. */
  default void configure(Config conf) {}

  /** Computes the job's result in one thread, and with none of its bolts' code. */
  interface Twin {
    void add(List<String> row, RowStamp stamp);

    Map<Object, Long> expected();

    /** The result that the tasks' final state stands for. */
    default Map<Object, Long> found(Map<Object, Long> handedIn) {
      return handedIn;
    }
  }
}
