package io.evenkeel.bridge.internal.view;

import io.evenkeel.bridge.internal.transport.ControlTuples;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.storm.generated.Bolt;
import org.apache.storm.generated.ComponentCommon;
import org.apache.storm.generated.ComponentObject;
import org.apache.storm.generated.SpoutSpec;
import org.apache.storm.generated.StormTopology;
import org.apache.storm.hooks.IWorkerHook;
import org.apache.storm.task.GeneralTopologyContext;
import org.apache.storm.task.WorkerUserContext;
import org.apache.storm.utils.Utils;
import org.slf4j.LoggerFactory;

/**
 * The components that the bridge has changed, as the user declared them. A worker has two copies of
 * its topology: one that Storm runs, and one that it shows to components. A {@link RestoringHook}
 * puts these back into the second. Worker hooks are shown the first, so this is the first worker
 * hook, and gives the others a restored copy of it.
 */
public final class DeclaredComponents implements IWorkerHook {
  static final String RESOURCE = "evenkeel-declared";
  private static final long serialVersionUID = 1;

  /** In Thrift's form of a bolt, which holds a spout as well. Java cannot serialise its parts. */
  private final Map<String, byte[]> components = new HashMap<>();

  /** The bridge has a worker hook before these, and one after. */
  private final int usersHooks;

  public DeclaredComponents(StormTopology declared) {
    usersHooks = declared.get_worker_hooks_size();
  }

  /** Notes a component before its inputs are changed. */
  public void add(String id, ComponentObject object, ComponentCommon common) {
    components.put(id, Utils.thriftSerialize(new Bolt(object, common)));
  }

  @Override
  public void start(Map<String, Object> conf, WorkerUserContext context) {
    context.setResource(RESOURCE, this);
    StormTopology shown = context.getRawTopology().deepCopy();
    restore(shown);
    try {
      // All worker hooks get this one context, and nobody else does.
      Field topology = GeneralTopologyContext.class.getDeclaredField("topology");
      topology.setAccessible(true);
      topology.set(context, shown);
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(DeclaredComponents.class)
          .debug("Worker hooks see the bridge's wrappers", e);
    }
  }

  @Override
  public void shutdown() {}

  /** Keeps each component's configuration, which Nimbus has added to. */
  void restore(StormTopology shown) {

    components.forEach(
        (id, bytes) -> {
          Bolt declared = Utils.thriftDeserialize(Bolt.class, bytes);
          ComponentCommon common = Utils.getComponentCommon(shown, id).deepCopy();
          // What Storm has added, such as the acker's streams, stays.
          common.get_inputs().remove(ControlTuples.peerInput(id));
          common.get_inputs().putAll(declared.get_common().get_inputs());
          if (shown.get_bolts().containsKey(id)) {
            shown.put_to_bolts(id, new Bolt(declared.get_bolt_object(), common));
          } else {
            shown.put_to_spouts(id, new SpoutSpec(declared.get_bolt_object(), common));
          }
        });
    List<ByteBuffer> hooks = new ArrayList<>(shown.get_worker_hooks());
    hooks.remove(usersHooks + 1);
    hooks.remove(0);
    shown.set_worker_hooks(hooks);
  }

  /** Whether a serialised worker hook is one of this class. */
  public static boolean isIn(ByteBuffer hook) {
    return StandardCharsets.ISO_8859_1
        .decode(hook.duplicate())
        .toString()
        .contains(DeclaredComponents.class.getName());
  }
}
