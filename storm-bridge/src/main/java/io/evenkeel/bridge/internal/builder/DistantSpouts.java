package io.evenkeel.bridge.internal.builder;

import io.evenkeel.bridge.internal.topology.KeyedInput;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.storm.generated.Bolt;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.SpoutSpec;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.spout.CheckpointSpout;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.utils.Utils;

/**
 * Finds the spouts whose tuples reach an operator through bolts. Their trees wait with its keys.
 */
final class DistantSpouts {
  private DistantSpouts() {}

  static List<String> of(StormTopology topology, List<KeyedInput> inputs) {
    Set<String> upstream = new TreeSet<>();
    inputs.forEach(input -> addSources(topology, input.component(), upstream));
    return upstream.stream().filter(id -> canWrap(topology, id)).toList();
  }

  private static void addSources(StormTopology topology, String component, Set<String> upstream) {
    Bolt bolt = topology.get_bolts().get(component);
    if (bolt == null) {
      return;
    }
    for (GlobalStreamId input : bolt.get_common().get_inputs().keySet()) {
      // Storm's checkpoints must go on, since stateful bolts ack only after one.
      if (!input.get_streamId().equals(CheckpointSpout.CHECKPOINT_STREAM_ID)
          && upstream.add(input.get_componentId())) {
        addSources(topology, input.get_componentId(), upstream);
      }
    }
  }

  /** A topology that was built in another language may have other kinds, which stay as they are. */
  private static boolean canWrap(StormTopology topology, String id) {
    SpoutSpec spout = topology.get_spouts().get(id);
    return spout != null
        && spout.get_spout_object().is_set_serialized_java()
        && Utils.getSetComponentObject(spout.get_spout_object()) instanceof IRichSpout;
  }
}
