package io.evenkeel.bridge.internal.view;

import java.util.List;
import java.util.Map;
import org.apache.storm.hooks.ITaskHook;
import org.apache.storm.hooks.info.BoltAckInfo;
import org.apache.storm.hooks.info.BoltExecuteInfo;
import org.apache.storm.hooks.info.BoltFailInfo;
import org.apache.storm.hooks.info.EmitInfo;
import org.apache.storm.hooks.info.SpoutAckInfo;
import org.apache.storm.hooks.info.SpoutFailInfo;
import org.apache.storm.task.TopologyContext;

/**
 * Keeps one control tuple from a task hook. Storm tells the hooks of a tuple right after the bolt
 * has returned, so this stands in for that moment and then puts the user's hook back.
 */
public final class SkippingHook implements ITaskHook {
  private final List<ITaskHook> hooks;
  private final int place;
  private final ITaskHook hook;

  private SkippingHook(List<ITaskHook> hooks, int place) {
    this.hooks = hooks;
    this.place = place;
    this.hook = hooks.get(place);
  }

  /** Call it last, before the bolt returns from a control tuple. */
  public static void skipNext(TopologyContext context) {
    List<ITaskHook> hooks = context.getHooks();
    for (int i = 0; i < hooks.size(); i++) {
      hooks.set(i, new SkippingHook(hooks, i));
    }
  }

  @Override
  public void boltExecute(BoltExecuteInfo info) {
    hooks.set(place, hook);
  }

  @Override
  public void prepare(Map<String, Object> conf, TopologyContext context) {
    hook.prepare(conf, context);
  }

  @Override
  public void cleanup() {
    hook.cleanup();
  }

  @Override
  public void emit(EmitInfo info) {
    hook.emit(info);
  }

  @Override
  public void spoutAck(SpoutAckInfo info) {
    hook.spoutAck(info);
  }

  @Override
  public void spoutFail(SpoutFailInfo info) {
    hook.spoutFail(info);
  }

  @Override
  public void boltAck(BoltAckInfo info) {
    hook.boltAck(info);
  }

  @Override
  public void boltFail(BoltFailInfo info) {
    hook.boltFail(info);
  }
}
