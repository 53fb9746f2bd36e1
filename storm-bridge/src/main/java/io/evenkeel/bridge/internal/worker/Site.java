package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.topology.Operator;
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
public record Site(
    Operator operator,
    OperatorSpec spec,
    List<Integer> tasks,
    List<Integer> senders,
    Consumer<ToCoordinator> coordinator,
    Map<Integer, Choice> choices) {

  /** Carries a sender's decision to the grouping, which Storm calls within the same emit. */
  public static final class Choice {
    public int task = SenderMachine.HOLD;
  }

  public Mailbox.Recipient asSender() {
    return new Mailbox.Recipient(operator.name(), true);
  }

  public Mailbox.Recipient asTask() {
    return new Mailbox.Recipient(operator.name(), false);
  }
}
