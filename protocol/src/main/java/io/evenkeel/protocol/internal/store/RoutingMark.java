package io.evenkeel.protocol.internal.store;

/** A task's place in the history of migrations: the epoch that followed an attempt's outcome. */
public record RoutingMark(long attempt, long epoch) {
  /** Whether one of the two knows of a commit that the other has passed without. */
  public boolean contradicts(RoutingMark other) {
    return (attempt <= other.attempt && epoch > other.epoch)
        || (attempt >= other.attempt && epoch < other.epoch);
  }
}
