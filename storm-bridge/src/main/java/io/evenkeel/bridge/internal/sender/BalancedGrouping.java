package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import java.util.Collections;
import java.util.List;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.grouping.CustomStreamGrouping;
import org.apache.storm.task.WorkerTopologyContext;

/**
 * Repeats the choice that the sender's wrapper has just made. A grouping cannot hold a tuple, so
 * the wrapper routes; for a tuple that it holds, this chooses no task.
 */
public final class BalancedGrouping implements CustomStreamGrouping {
  private static final long serialVersionUID = 1;

  private final String operator;
  private transient OperatorContext.Choice[] choices;
  private transient List<List<Integer>> targets;

  public BalancedGrouping(String operator) {
    this.operator = operator;
  }

  @Override
  public void prepare(WorkerTopologyContext context, GlobalStreamId stream, List<Integer> tasks) {
    OperatorContext site = WorkerRuntime.of(context).site(operator);
    choices = new OperatorContext.Choice[Collections.max(site.senders()) + 1];
    site.choices().forEach((sender, choice) -> choices[sender] = choice);
    targets = site.tasks().stream().map(List::of).toList();
  }

  @Override
  public List<Integer> chooseTasks(int sender, List<Object> values) {
    int task = choices[sender].task;
    return task == SenderMachine.HOLD ? List.of() : targets.get(task);
  }
}
