package io.evenkeel.bridge.internal.builder;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.sender.BalancedGrouping;
import io.evenkeel.bridge.internal.sender.BridgeBolt;
import io.evenkeel.bridge.internal.sender.BridgeSpout;
import io.evenkeel.bridge.internal.sender.SenderBolt;
import io.evenkeel.bridge.internal.topology.KeyedInput;
import io.evenkeel.bridge.internal.topology.OperatorDeclaration;
import io.evenkeel.bridge.internal.topology.TopologySpec;
import io.evenkeel.bridge.internal.transport.ControlTuples;
import io.evenkeel.bridge.internal.worker.BridgeHook;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.io.Serializable;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.storm.Config;
import org.apache.storm.Thrift;
import org.apache.storm.generated.Bolt;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.ComponentObject;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.Grouping;
import org.apache.storm.generated.NullStruct;
import org.apache.storm.generated.SpoutSpec;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.spout.CheckpointSpout;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.utils.ObjectReader;
import org.apache.storm.utils.Utils;

/**
 * Edits a built topology: balanced bolts get Evenkeel's grouping, and their senders get wrapped.
 * Working on the built form is what lets any spout or bolt be a sender, however it was added.
 */
public final class TopologyRewriter {
  private final StormTopology topology;

  private TopologyRewriter(StormTopology topology) {
    this.topology = topology;
  }

  public static StormTopology apply(
      StormTopology built,
      Map<String, OperatorSettings> settings,
      List<URI> controllers,
      ControllerCredentials credentials) {
    // The builder keeps references into what it built, and may build again.
    TopologyRewriter rewiring = new TopologyRewriter(built.deepCopy());
    List<OperatorDeclaration> operators = new ArrayList<>();
    settings.forEach((name, each) -> operators.add(rewiring.regroup(name, each)));
    // A balanced bolt is wrapped already.
    operators.stream()
        .flatMap(operator -> operator.sources().stream())
        .distinct()
        .filter(source -> !settings.containsKey(source))
        .forEach(rewiring::wrap);

    TopologySpec topologySpec =
        new TopologySpec(
            UUID.randomUUID().toString(), controllers, credentials, List.copyOf(operators));
    rewiring.topology.add_to_worker_hooks(
        ByteBuffer.wrap(Utils.javaSerialize(new BridgeHook(topologySpec))));
    return rewiring.topology;
  }

  private OperatorDeclaration regroup(String name, OperatorSettings settings) {
    ComponentCommon bolt = common(name);
    List<KeyedInput> inputs = new ArrayList<>();
    for (GlobalStreamId source : bolt.get_inputs().keySet().stream().sorted().toList()) {
      // Storm subscribes every bolt to this stream once the topology has a stateful bolt.
      if (!source.get_streamId().equals(CheckpointSpout.CHECKPOINT_STREAM_ID)) {
        inputs.add(input(name, source));
      }
    }
    if (inputs.isEmpty()) {
      throw refusal(name, "has no input: add one with fieldsGrouping");
    }
    Map<String, Object> conf = Utils.parseJson(bolt.get_json_conf());
    int tasks =
        ObjectReader.getInt(conf.get(Config.TOPOLOGY_TASKS), Thrift.getParallelismHint(bolt));
    if (settings.activeTasks() != null && settings.activeTasks() > tasks) {
      throw refusal(
          name, "has " + tasks + " tasks, so " + settings.activeTasks() + " cannot be active");
    }
    OperatorDeclaration operator = new OperatorDeclaration(name, settings, inputs);
    for (KeyedInput input : inputs) {
      bolt.put_to_inputs(
          new GlobalStreamId(input.component(), input.stream()),
          Grouping.custom_serialized(Utils.javaSerialize(new BalancedGrouping(name))));
    }
    // Nothing is emitted here. A worker connects only to the workers of its components'
    // subscribers.
    bolt.put_to_inputs(ControlTuples.peerInput(name), Grouping.direct(new NullStruct()));
    return operator;
  }

  private KeyedInput input(String name, GlobalStreamId source) {
    String component = source.get_componentId();
    String from = "stream '" + source.get_streamId() + "' of '" + component + "'";
    if (component.equals(name)) {
      throw refusal(name, "reads its own output, which can deadlock under back pressure");
    } else if (!topology.get_bolts().containsKey(component)
        && !topology.get_spouts().containsKey(component)) {
      throw refusal(name, "reads from '" + component + "', which is not in the topology");
    }
    StreamInfo stream = common(component).get_streams().get(source.get_streamId());
    Grouping grouping = requireNonNull(common(name).get_inputs().get(source));
    if (stream == null) {
      throw refusal(name, "reads " + from + ", which declares no such stream");
    } else if (!grouping.is_set_fields() || grouping.get_fields().isEmpty() || stream.is_direct()) {
      throw refusal(name, "must read " + from + " with fieldsGrouping, so that tuples have a key");
    }
    List<Integer> keyFields = new ArrayList<>();
    for (String field : grouping.get_fields()) {
      if (!stream.get_output_fields().contains(field)) {
        throw refusal(
            name,
            "is keyed by '" + field + "', but " + from + " has " + stream.get_output_fields());
      }
      keyFields.add(stream.get_output_fields().indexOf(field));
    }
    return new KeyedInput(component, source.get_streamId(), List.copyOf(keyFields));
  }

  private void wrap(String component) {
    Bolt bolt = topology.get_bolts().get(component);
    if (bolt != null) {
      IRichBolt inner =
          Utils.javaDeserialize(bolt.get_bolt_object().get_serialized_java(), IRichBolt.class);
      bolt.set_bolt_object(serialized(new BridgeBolt(new SenderBolt(inner))));
    } else {
      SpoutSpec spout = requireNonNull(topology.get_spouts().get(component));
      IRichSpout inner =
          Utils.javaDeserialize(spout.get_spout_object().get_serialized_java(), IRichSpout.class);
      spout.set_spout_object(serialized(new BridgeSpout(inner)));
    }
  }

  private ComponentCommon common(String component) {
    return Utils.getComponentCommon(topology, component);
  }

  private static ComponentObject serialized(Serializable component) {
    return ComponentObject.serialized_java(Utils.javaSerialize(component));
  }

  private static IllegalArgumentException refusal(String operator, String problem) {
    return new IllegalArgumentException("The balanced bolt '" + operator + "' " + problem);
  }
}
