package io.evenkeel.bridge.internal.fields;

import org.apache.storm.task.TopologyContext;

/** Whether an ordinary bolt has a part in its keyed fields. It finds this in its task's context. */
public final class PartFlag {
  private static final String TASK_DATA = PartFlag.class.getName();

  private boolean raised;

  private PartFlag() {}

  static PartFlag addTo(TopologyContext context) {
    PartFlag flag = new PartFlag();
    context.setTaskData(TASK_DATA, flag);
    return flag;
  }

  public static boolean isRaised(TopologyContext context) {
    return context.getTaskData(TASK_DATA) instanceof PartFlag flag && flag.raised;
  }

  void set(boolean part) {
    raised = part;
  }
}
