package io.evenkeel.harness.internal.cluster;

import java.util.Map;
import org.apache.storm.generated.StormTopology;

/** A Storm cluster that the command has started, and that ends with it. */
public interface StormCluster extends AutoCloseable {
  /** Submits a topology, and answers the id that Storm gave it. */
  String submit(String name, Map<String, Object> conf, StormTopology topology);

  /** Starts to shut the topology's workers down, in an orderly way. */
  void kill(String name);

  @Override
  void close();
}
