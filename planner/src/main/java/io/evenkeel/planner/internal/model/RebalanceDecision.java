package io.evenkeel.planner.internal.model;

/**
 * What a coordinator should do after an interval.
 *
 * @param plan moves nothing if no migration is called for
 * @param reason why, in words for an operator
 */
public record RebalanceDecision(Plan plan, String reason) {}
