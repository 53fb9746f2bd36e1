package io.evenkeel.bridge.internal.view;

import java.io.Serializable;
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
import org.apache.storm.task.WorkerUserContext;
import org.apache.storm.utils.Utils;

/**
 * The components that the bridge has changed, as the user declared them. A worker has two copies of
 * its topology: one that Storm runs, and one that it shows to components. This goes back into the
 * second.
 */
public final class DeclaredComponents implements Serializable {
  static final String RESOURCE = "evenkeel-declared";
  private static final long serialVersionUID = 1;

  /** In Thrift's form of a bolt, which holds a spout as well. Java cannot serialise its parts. */
  private final Map<String, byte[]> components = new HashMap<>();

  /** The bridge's worker hook follows these. */
  private final int usersHooks;

  private transient boolean restored;

  public DeclaredComponents(StormTopology declared) {
    usersHooks = declared.get_worker_hooks_size();
  }

  /** Notes a component before its inputs are changed. */
  public void add(String id, ComponentObject object, ComponentCommon common) {
    components.put(id, Utils.thriftSerialize(new Bolt(object, common)));
  }

  /**
   * Has the worker's first task restore them. A worker hook is shown only the copy that runs, and a
   * component's {@code prepare} would come after others have looked.
   */
  public void restoreOnFirstTask(Map<String, Object> conf, WorkerUserContext context) {
    context.setResource(RESOURCE, this);
    RestoringHook.enlist(conf);
  }

  /** Keeps each component's configuration, which Nimbus has added to. */
  void restore(StormTopology shown) {
    // Every task of the first executor calls this.
    if (restored) {
      return;
    }
    restored = true;
    components.forEach(
        (id, bytes) -> {
          Bolt declared = Utils.thriftDeserialize(Bolt.class, bytes);
          ComponentCommon common = Utils.getComponentCommon(shown, id).deepCopy();
          common.set_inputs(declared.get_common().get_inputs());
          if (shown.get_bolts().containsKey(id)) {
            shown.put_to_bolts(id, new Bolt(declared.get_bolt_object(), common));
          } else {
            shown.put_to_spouts(id, new SpoutSpec(declared.get_bolt_object(), common));
          }
        });
    List<ByteBuffer> hooks = new ArrayList<>(shown.get_worker_hooks());
    hooks.remove(usersHooks);
    shown.set_worker_hooks(hooks);
  }

  /** Whether a serialised worker hook is the bridge's, which alone has this class in it. */
  public static boolean isIn(ByteBuffer hook) {
    return StandardCharsets.ISO_8859_1
        .decode(hook.duplicate())
        .toString()
        .contains(DeclaredComponents.class.getName());
  }
}
