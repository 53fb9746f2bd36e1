package io.evenkeel.controller.internal.coordinator;

import java.util.List;

/**
 * What each active task last reported of itself. Each list is by task, or empty if no task gives
 * that figure. They are lists and not objects so that 4,096 tasks fit in one message between nodes.
 *
 * @param busy the share of the last interval that it spent on tuples
 * @param backlog the tuples that wait for their turn
 * @param held the tuples that wait for a migration or for the store
 * @param storeLagMillis the age of its oldest unanswered write to the store
 */
public record TaskFigures(
    List<Double> busy, List<Long> backlog, List<Long> held, List<Long> storeLagMillis) {
  static final TaskFigures NONE = new TaskFigures(List.of(), List.of(), List.of(), List.of());
}
