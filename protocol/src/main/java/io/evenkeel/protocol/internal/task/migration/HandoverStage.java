package io.evenkeel.protocol.internal.task.migration;

/**
 * Where one task stands in a migration.
 *
 * <pre>
 * Copying --Pause--&gt; Paused --commit--&gt; Forwarding
 * Copying --commit--&gt; Forwarding           (a gainer can ack before it hears of the pause)
 * Copying, Paused --no commit is possible--&gt; GivenUp
 * </pre>
 *
 * <p>An abort ends the handover from any stage but the last.
 */
sealed interface HandoverStage {
  /** State is copied, and the losing task still serves the keys. */
  record Copying() implements HandoverStage {}

  /** The keys are frozen. Their changes travel, and their tuples wait for the outcome. */
  record Paused(long sinceNanos) implements HandoverStage {}

  /** The keys have changed hands. Tuples that still reach the losing task follow them. */
  record Forwarding() implements HandoverStage {}

  /** Some task will never finish its part. The keys flow as if the abort had been heard. */
  record GivenUp() implements HandoverStage {}

  /** The next stage, if it may follow this one. */
  default HandoverStage to(HandoverStage next) {
    boolean allowed =
        this instanceof Copying
            ? !(next instanceof Copying)
            : this instanceof Paused && (next instanceof Forwarding || next instanceof GivenUp);
    if (!allowed) {
      throw new IllegalStateException("a handover cannot go from " + this + " to " + next);
    }
    return next;
  }
}
