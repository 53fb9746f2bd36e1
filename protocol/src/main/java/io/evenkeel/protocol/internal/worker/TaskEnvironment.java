package io.evenkeel.protocol.internal.worker;

import io.evenkeel.protocol.internal.message.ToCoordinator;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * What a task needs from outside.
 *
 * @param coordinator may be called from the background too
 * @param background runs work that would stall the task
 * @param queued how many tuples wait to be handed to the task
 */
public record TaskEnvironment(
    TimeSource ticker,
    Consumer<ToCoordinator> coordinator,
    Executor background,
    IntSupplier queued) {
  /** For a task whose queue cannot be seen. */
  public TaskEnvironment(
      TimeSource ticker, Consumer<ToCoordinator> coordinator, Executor background) {
    this(ticker, coordinator, background, () -> 0);
  }
}
