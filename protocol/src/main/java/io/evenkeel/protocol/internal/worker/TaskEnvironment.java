package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * What a task needs from outside.
 *
 * @param coordinator may be called from the background too
 * @param peers the way to the operator's other tasks
 * @param background runs work that would stall the task
 * @param queued how many tuples wait in Storm's queue
 * @param queueSize how many tuples may wait for the task before senders stop
 * @param <T> a tuple
 */
public record TaskEnvironment<T>(
    TimeSource ticker,
    Consumer<ToCoordinator> coordinator,
    Consumer<PeerMessage<T>> peers,
    Executor background,
    IntSupplier queued,
    int queueSize) {}
