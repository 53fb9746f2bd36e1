package io.evenkeel.protocol.internal.task;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.worker.Ticker;
import java.util.concurrent.Executor;
import java.util.function.Consumer;

/**
 * What a task needs from outside.
 *
 * @param coordinator may be called from the background too
 * @param background runs work that would stall the task
 */
public record Surroundings(
    Ticker ticker, Consumer<ToCoordinator> coordinator, Executor background) {}
