package io.evenkeel.bridge.internal.builder;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.KeyedBolt;
import io.evenkeel.bridge.internal.keyed.BoltRunner;
import io.evenkeel.bridge.internal.keyed.KeyedExecutor;
import io.evenkeel.bridge.internal.keyed.StateOptions;
import io.evenkeel.bridge.internal.once.IdFields;
import io.evenkeel.bridge.internal.sender.BalancedGrouping;
import io.evenkeel.bridge.internal.sender.BridgeBolt;
import io.evenkeel.bridge.internal.sender.BridgeSpout;
import io.evenkeel.bridge.internal.sender.SenderBolt;
import io.evenkeel.bridge.internal.topology.KeyedInput;
import io.evenkeel.bridge.internal.topology.OperatorDeclaration;
import io.evenkeel.bridge.internal.topology.TopologySpec;
import io.evenkeel.bridge.internal.transport.ControlTuples;
import io.evenkeel.bridge.internal.view.DeclaredComponents;
import io.evenkeel.bridge.internal.worker.BridgeHook;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.wire.ControllerCredentials;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.storm.Config;
import org.apache.storm.Thrift;
import org.apache.storm.generated.Bolt;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.Grouping;
import org.apache.storm.generated.NullStruct;
import org.apache.storm.generated.SpoutSpec;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.spout.CheckpointSpout;
import org.apache.storm.topology.BaseStatefulBoltExecutor;
import org.apache.storm.topology.CheckpointTupleForwarder;
import org.apache.storm.topology.IComponent;
import org.apache.storm.topology.IRichBolt;
import org.apache.storm.topology.IRichSpout;
import org.apache.storm.utils.ObjectReader;
import org.apache.storm.utils.Utils;
import org.slf4j.LoggerFactory;

/**
 * Edits a built topology: balanced bolts get Evenkeel's grouping, and their senders get wrapped.
 * Working on the built form is what lets any spout or bolt be a sender, however it was added.
 */
public final class TopologyRewriter {
  private final StormTopology topology;
  private final DeclaredComponents declared;

  private TopologyRewriter(StormTopology topology) {
    this.topology = topology;
    this.declared = new DeclaredComponents(topology);
  }

  public static StormTopology apply(
      StormTopology built,
      Map<String, BalancedBolt> settings,
      List<URI> controllers,
      ControllerCredentials credentials) {
    if (built.is_set_worker_hooks()
        && built.get_worker_hooks().stream().anyMatch(DeclaredComponents::isIn)) {
      throw new IllegalArgumentException(
          "This topology is balanced already. Name all of its bolts in one go");
    }
    // The builder keeps references into what it built, and may build again.
    TopologyRewriter rewiring = new TopologyRewriter(built.deepCopy());
    List<OperatorDeclaration> operators = new ArrayList<>();
    settings.forEach(rewiring::declareIds);
    settings.forEach((name, each) -> operators.add(rewiring.regroup(name, each)));
    // A balanced bolt is wrapped already.
    operators.stream()
        .flatMap(
            operator ->
                Stream.concat(operator.sources().stream(), operator.distantSpouts().stream()))
        .distinct()
        .filter(source -> !settings.containsKey(source))
        .forEach(rewiring::wrap);

    TopologySpec topologySpec =
        new TopologySpec(
            UUID.randomUUID().toString(), controllers, credentials, List.copyOf(operators));
    rewiring.topology.add_to_worker_hooks(
        ByteBuffer.wrap(Utils.javaSerialize(new BridgeHook(topologySpec))));
    rewiring
        .topology
        .get_worker_hooks()
        .add(0, ByteBuffer.wrap(Utils.javaSerialize(rewiring.declared)));
    return rewiring.topology;
  }

  /** Before any bolt's inputs are checked, as they may name the field that this adds. */
  private void declareIds(String name, BalancedBolt balanced) {
    Bolt bolt = topology.get_bolts().get(name);
    StateOptions state = balanced.state();
    if (bolt != null) {
      checked(
          name, () -> IdFields.declare(state.ids(), state.database() != null, bolt.get_common()));
    }
  }

  private OperatorDeclaration regroup(String name, BalancedBolt balanced) {
    if (!topology.get_bolts().containsKey(name)) {
      throw refusal(
          name,
          "is not in the topology, whose bolts are "
              + new TreeSet<>(topology.get_bolts().keySet()));
    }
    Object user = replace(name, balanced.state());
    OperatorSettings settings =
        BoltKinds.merges(user, balanced.state())
            ? balanced.settings().merging()
            : balanced.settings();
    ComponentCommon bolt = common(name);
    List<KeyedInput> inputs = new ArrayList<>();
    for (GlobalStreamId source : bolt.get_inputs().keySet().stream().sorted().toList()) {
      // Storm subscribes every bolt to this stream once the topology has a stateful bolt.
      if (source.get_streamId().equals(CheckpointSpout.CHECKPOINT_STREAM_ID)) {
        continue;
      }
      if (!requireNonNull(bolt.get_inputs().get(source)).is_set_all()) {
        inputs.add(input(name, source, balanced.state()));
      } else if (BoltKinds.sideInputProblem(user) != null) {
        throw refusal(
            name,
            "reads '"
                + source.get_componentId()
                + "' with allGrouping, "
                + BoltKinds.sideInputProblem(user));
      }
    }
    if (inputs.isEmpty()) {
      throw refusal(name, "has no input with a key: add one with fieldsGrouping");
    }
    Map<String, Object> conf = Utils.parseJson(bolt.get_json_conf());
    if (user instanceof KeyedBolt && conf.get(Config.TOPOLOGY_TICK_TUPLE_FREQ_SECS) != null) {
      LoggerFactory.getLogger(TopologyRewriter.class)
          .warn(
              "'{}' asks for tick tuples, but a KeyedBolt gets none. Override onInterval, and set"
                  + " Balancing.interval",
              name);
    }
    int tasks =
        ObjectReader.getInt(conf.get(Config.TOPOLOGY_TASKS), Thrift.getParallelismHint(bolt));
    if (settings.activeTasks() != null && settings.activeTasks() > tasks) {
      throw refusal(
          name, "has " + tasks + " tasks, so " + settings.activeTasks() + " cannot be active");
    }
    OperatorDeclaration operator =
        new OperatorDeclaration(name, settings, inputs, DistantSpouts.of(topology, inputs));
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

  /** Puts the bridge in the bolt's place, and answers the bolt that the user wrote. */
  private Object replace(String name, StateOptions options) {
    Bolt bolt = requireNonNull(topology.get_bolts().get(name));
    List<Object> layers =
        ComponentObjects.layers(ComponentObjects.read(name, bolt.get_bolt_object()));
    Object user = layers.get(layers.size() - 1);
    declared.add(
        name,
        layers.stream().anyMatch(DeclaredBolt.class::isInstance)
            ? ComponentObjects.serialized((IComponent) user)
            : bolt.get_bolt_object(),
        bolt.get_common());
    BoltRunner.Factory runner;
    try {
      runner = BoltKinds.runnerFor(user, options);
    } catch (IllegalArgumentException e) {
      throw refusal(name, String.valueOf(e.getMessage()));
    }
    IRichBolt bridge = new BridgeBolt(new KeyedExecutor((IComponent) user, runner, options));
    // Storm's stateful bolts downstream wait for the checkpoint tuples.
    bolt.set_bolt_object(
        ComponentObjects.serialized(
            layers.get(0) instanceof BaseStatefulBoltExecutor
                ? new CheckpointTupleForwarder(bridge)
                : bridge));
    return user;
  }

  private KeyedInput input(String name, GlobalStreamId source, StateOptions state) {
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
      throw refusal(
          name,
          "must read "
              + from
              + " with fieldsGrouping, so that tuples have a key, or with allGrouping");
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
    checked(name, () -> IdFields.require(state.ids(), from, stream));
    return new KeyedInput(component, source.get_streamId(), List.copyOf(keyFields), state.shards());
  }

  private void wrap(String component) {
    Bolt bolt = topology.get_bolts().get(component);
    if (bolt != null) {
      declared.add(component, bolt.get_bolt_object(), bolt.get_common());
      IRichBolt inner = (IRichBolt) ComponentObjects.read(component, bolt.get_bolt_object());
      bolt.set_bolt_object(ComponentObjects.serialized(new BridgeBolt(new SenderBolt(inner))));
    } else {
      SpoutSpec spout = requireNonNull(topology.get_spouts().get(component));
      declared.add(component, spout.get_spout_object(), spout.get_common());
      IRichSpout inner = (IRichSpout) ComponentObjects.read(component, spout.get_spout_object());
      spout.set_spout_object(ComponentObjects.serialized(new BridgeSpout(inner)));
    }
  }

  private ComponentCommon common(String component) {
    return Utils.getComponentCommon(topology, component);
  }

  private static void checked(String operator, Runnable check) {
    try {
      check.run();
    } catch (IllegalArgumentException e) {
      throw refusal(operator, String.valueOf(e.getMessage()));
    }
  }

  private static IllegalArgumentException refusal(String operator, String problem) {
    return new IllegalArgumentException("The balanced bolt '" + operator + "' " + problem);
  }
}
