package io.evenkeel.bridge.internal.view;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.storm.Config;
import org.apache.storm.hooks.BaseTaskHook;
import org.apache.storm.hooks.ITaskHook;
import org.apache.storm.task.TopologyContext;
import org.slf4j.LoggerFactory;

/**
 * Restores the {@link DeclaredComponents} while Storm sets up a worker's first task, when no
 * component runs yet. It then takes itself out of the configuration and of that task's hooks.
 */
public final class RestoringHook extends BaseTaskHook {
  private static final String SETTING = Config.TOPOLOGY_AUTO_TASK_HOOKS;

  /**
   * Goes ahead of the user's task hooks, since a component's {@code prepare} would come after
   * others have looked. Call it after the user's worker hooks, which see the configuration.
   */
  public static void enlist(Map<String, Object> conf) {
    // It leaves this list while Storm goes through it.
    List<Object> hooks = new CopyOnWriteArrayList<>(List.of(RestoringHook.class.getName()));
    if (conf.get(SETTING) instanceof List<?> users) {
      hooks.addAll(users);
    }
    conf.put(SETTING, hooks);
  }

  @Override
  public void prepare(Map<String, Object> workerConf, TopologyContext context) {
    ((DeclaredComponents) context.getResource(DeclaredComponents.RESOURCE))
        .restore(context.getRawTopology());
    withdraw(workerConf);
    try {
      Field hooks = TopologyContext.class.getDeclaredField("hooks");
      hooks.setAccessible(true);
      hooks.set(context, new UsersHooks());
    } catch (ReflectiveOperationException e) {
      LoggerFactory.getLogger(RestoringHook.class).debug("An idle hook stays with a task", e);
    }
  }

  /** The first executor has copied the worker's configuration already, but shares its list. */
  private static void withdraw(Map<String, Object> conf) {
    if (conf.get(SETTING) instanceof List<?> hooks) {
      hooks.remove(RestoringHook.class.getName());
      if (hooks.isEmpty()) {
        conf.remove(SETTING);
      }
    }
  }

  /** Storm adds a hook to the list after it has prepared it. */
  private static final class UsersHooks extends ArrayList<ITaskHook> {
    private static final long serialVersionUID = 1;

    @Override
    public boolean add(ITaskHook hook) {
      return !(hook instanceof RestoringHook) && super.add(hook);
    }
  }
}
