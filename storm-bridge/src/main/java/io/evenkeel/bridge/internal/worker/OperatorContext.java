package io.evenkeel.bridge.internal.worker;

import io.evenkeel.bridge.internal.topology.OperatorDeclaration;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import io.evenkeel.protocol.internal.worker.TaskInbox;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.storm.tuple.Tuple;

/**
 * A balanced operator as one worker sees it.
 *
 * @param tasks the Storm task id of each of the operator's tasks
 * @param senders the Storm task id of each of its senders
 * @param localSenders those in this worker, by Storm task id
 * @param inboxes for the tasks in this worker, by their number
 */
public record OperatorContext(
    OperatorDeclaration operator,
    OperatorSpec spec,
    List<Integer> tasks,
    List<Integer> senders,
    Consumer<ToCoordinator> coordinator,
    OperatorFlags flags,
    OperatorBacklogs backlogs,
    Map<Integer, LocalSender> localSenders,
    Map<Integer, TaskInbox<Tuple>> inboxes) {}
