package io.evenkeel.controller.internal.journal;

import org.jspecify.annotations.Nullable;

/**
 * What users have asked of an operator, which must outlast its coordinator.
 *
 * @param scale the scaling that is still to be finished, if any
 */
public record DesiredState(LiveSettings tuning, @Nullable Scale scale) {

  /** A change to {@code target} active tasks, of which those from {@code firstNew} on are new. */
  public record Scale(int firstNew, int target) {}

  /** The scaling to run for a new target. One that it cuts short may have left tasks half full. */
  public Scale scaleTo(int target, int active) {
    int whole = scale == null ? active : Math.min(scale.firstNew(), scale.target());
    return new Scale(Math.min(whole, active), target);
  }

  public DesiredState with(@Nullable Scale next) {
    return new DesiredState(tuning, next);
  }
}
