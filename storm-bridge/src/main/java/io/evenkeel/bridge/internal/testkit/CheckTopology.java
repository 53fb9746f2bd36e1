package io.evenkeel.bridge.internal.testkit;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.internal.codec.KryoCodec;
import io.evenkeel.bridge.internal.topology.KeyReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.storm.Config;
import org.apache.storm.Constants;
import org.apache.storm.generated.Bolt;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.ComponentObject;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.generated.Grouping;
import org.apache.storm.generated.NullStruct;
import org.apache.storm.generated.SpoutSpec;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.generated.StreamInfo;
import org.apache.storm.metrics2.StormMetricRegistry;
import org.apache.storm.task.TopologyContext;
import org.apache.storm.topology.IComponent;
import org.apache.storm.tuple.Fields;
import org.apache.storm.tuple.MessageId;
import org.apache.storm.tuple.Tuple;
import org.apache.storm.tuple.TupleImpl;
import org.apache.storm.tuple.Values;
import org.apache.storm.utils.Utils;
import org.jspecify.annotations.Nullable;

/** The topology that a checked bolt sees: one task for each source, and its own. */
final class CheckTopology {
  private static final String BOLT = "checked-bolt";

  final Map<String, Object> conf;
  final List<TopologyContext> contexts = new ArrayList<>();

  /** A copy of the bolt for each task, not yet prepared. */
  final List<IComponent> bolts = new ArrayList<>();

  private final StormTopology topology =
      new StormTopology(new HashMap<>(), new HashMap<>(), new HashMap<>());
  private final Map<Integer, String> components = new HashMap<>();
  private final Map<String, List<Integer>> tasks = new HashMap<>();
  private final Map<String, Map<String, Fields>> streams = new HashMap<>();
  private final Map<GlobalStreamId, KeyReader> keys = new HashMap<>();
  private final KryoCodec<List<Object>> copier;

  CheckTopology(CheckScript script, int boltTasks) {
    conf = script.conf();
    conf.putIfAbsent(Config.TOPOLOGY_NAME, "migration-check");
    copier = new KryoCodec<>(conf);
    ComponentObject none = ComponentObject.serialized_java(new byte[0]);
    ComponentCommon bolt = new ComponentCommon(new HashMap<>(), script.outputs());
    topology.put_to_bolts(BOLT, new Bolt(none, bolt));
    for (CheckScript.Source source : script.sources) {
      GlobalStreamId id = new GlobalStreamId(source.component(), source.stream());
      Fields key = source.key();
      bolt.put_to_inputs(
          id, key == null ? Grouping.all(new NullStruct()) : Grouping.fields(key.toList()));
      if (key != null) {
        keys.put(id, script.keysOf(source));
      }
      topology
          .get_spouts()
          .computeIfAbsent(
              source.component(),
              name -> new SpoutSpec(none, new ComponentCommon(new HashMap<>(), new HashMap<>())))
          .get_common()
          .put_to_streams(source.stream(), new StreamInfo(source.fields().toList(), false));
    }
    topology.get_spouts().forEach((name, spout) -> add(name, spout.get_common(), 1));
    List<Integer> own = add(BOLT, bolt, boltTasks);
    components.put((int) Constants.SYSTEM_TASK_ID, Constants.SYSTEM_COMPONENT_ID);
    streams.put(
        Constants.SYSTEM_COMPONENT_ID,
        Map.of(Constants.SYSTEM_TICK_STREAM_ID, new Fields("rate_secs")));
    byte[] serialized = Utils.javaSerialize(script.bolt);
    String folder = System.getProperty("java.io.tmpdir");
    for (int task : own) {
      bolts.add(Utils.javaDeserialize(serialized, IComponent.class));
      contexts.add(
          new TopologyContext(
              topology,
              conf,
              components,
              tasks,
              streams,
              new HashMap<>(),
              "migration-check-1",
              folder,
              folder,
              task,
              0,
              own,
              new HashMap<>(),
              new HashMap<>(),
              new HashMap<>(),
              new HashMap<>(),
              new AtomicBoolean(),
              new StormMetricRegistry()));
    }
  }

  /** The number is the root of the tuple's tree, by which acks and anchors name it. */
  Tuple tuple(CheckScript.Send send, long number) {
    String component = send.source().component();
    return new TupleImpl(
        contexts.get(0),
        copy(send.values()),
        component,
        requireNonNull(tasks.get(component)).get(0),
        send.source().stream(),
        MessageId.makeRootId(number, number));
  }

  Tuple tick(int seconds) {
    return new TupleImpl(
        contexts.get(0),
        new Values(seconds),
        Constants.SYSTEM_COMPONENT_ID,
        (int) Constants.SYSTEM_TASK_ID,
        Constants.SYSTEM_TICK_STREAM_ID);
  }

  /** Null for a tuple that reaches every task. */
  @Nullable KeyReader keysOf(Tuple tuple) {
    return keys.get(tuple.getSourceGlobalStreamId());
  }

  /** A bolt may change a value in place, and the next run must not see that. */
  private List<Object> copy(List<Object> values) {
    try {
      return copier.copy(values);
    } catch (RuntimeException mayOnlyBePassedOn) {
      return new ArrayList<>(values);
    }
  }

  private List<Integer> add(String component, ComponentCommon common, int count) {
    List<Integer> ids =
        IntStream.rangeClosed(components.size() + 1, components.size() + count).boxed().toList();
    ids.forEach(id -> components.put(id, component));
    tasks.put(component, ids);
    Map<String, Fields> fields = new HashMap<>();
    common
        .get_streams()
        .forEach((name, stream) -> fields.put(name, new Fields(stream.get_output_fields())));
    streams.put(component, fields);
    return ids;
  }
}
