package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.topology.OperatorDeclaration;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.worker.SenderMachine;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * A balanced operator as one worker sees it.
 *
 * @param tasks the Storm task id of each of the operator's tasks
 * @param senders the Storm task id of each of its senders
 * @param choices for each sender in this worker, by Storm task id, the task for the tuple that it
 *     is emitting
 */
public record OperatorContext(
    OperatorDeclaration operator,
    OperatorSpec spec,
    List<Integer> tasks,
    List<Integer> senders,
    Consumer<ToCoordinator> coordinator,
    Map<Integer, Choice> choices) {

  /** Carries a sender's decision to the grouping, which Storm calls within the same emit. */
  public static final class Choice {
    public int task = SenderMachine.HOLD;
  }

  public TaskMailbox.Recipient asSender() {
    return new TaskMailbox.Recipient(operator.name(), true);
  }

  public TaskMailbox.Recipient asTask() {
    return new TaskMailbox.Recipient(operator.name(), false);
  }
}
