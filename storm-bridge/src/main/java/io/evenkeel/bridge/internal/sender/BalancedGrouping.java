package io.evenkeel.bridge.internal.sender;

import io.evenkeel.bridge.internal.topology.KeyReader;
import io.evenkeel.bridge.internal.worker.OperatorContext;
import io.evenkeel.bridge.internal.worker.WorkerRuntime;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import java.util.Collections;
import java.util.List;
import org.apache.storm.generated.GlobalStreamId;
import org.apache.storm.grouping.CustomStreamGrouping;
import org.apache.storm.task.WorkerTopologyContext;

/** Routes each tuple by its sender's routing. */
public final class BalancedGrouping implements CustomStreamGrouping {
  private static final long serialVersionUID = 1;

  private final String operator;
  private transient String source;
  private transient KeyReader keys;
  private transient SenderMachine[] machines;
  private transient List<List<Integer>> targets;

  public BalancedGrouping(String operator) {
    this.operator = operator;
  }

  @Override
  public void prepare(WorkerTopologyContext context, GlobalStreamId stream, List<Integer> tasks) {
    OperatorContext site = WorkerRuntime.of(context).site(operator);
    source = stream.get_componentId();
    keys =
        new KeyReader(
            site.operator().inputs().stream()
                .filter(
                    input ->
                        input.component().equals(source)
                            && input.stream().equals(stream.get_streamId()))
                .findFirst()
                .orElseThrow());
    machines = new SenderMachine[Collections.max(site.senders()) + 1];
    site.localSenders().forEach((stormTask, sender) -> machines[stormTask] = sender.machine());
    targets = site.tasks().stream().map(List::of).toList();
  }

  @Override
  public List<Integer> chooseTasks(int sender, List<Object> values) {
    SenderMachine machine = machines[sender];
    // Such a sender gets no input. This is for what it emits as it starts, or from its own thread.
    while (!machine.hasRouting()) {
      ComponentWrapper.pause();
    }
    try {
      return targets.get(machine.route(keys.keyOf(values)));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "'%s' emitted a tuple that '%s' cannot route: %s"
              .formatted(source, operator, e.getMessage()),
          e);
    }
  }
}
