package io.evenkeel.controller.internal.journal;

import com.fasterxml.jackson.annotation.JsonValue;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The settings that users can change while an operator runs.
 *
 * @param bytesPerSecond how fast state may move, on average over a plan; 0 for no limit
 */
public record LiveSettings(PlanSettings plan, long bytesPerSecond, Mode mode) {

  /** When keys move. */
  public enum Mode {
    /** Whenever a plan is worth it. */
    AUTOMATIC,
    /** Only when a user asks. */
    MANUAL,
    /** Never, though plans are made and described. */
    OBSERVE;

    @JsonValue
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** New values for some of the settings; null keeps one as it is. */
  public record Change(
      @Nullable Double tolerance,
      @Nullable Algorithm algorithm,
      @Nullable Integer maxTableSize,
      @Nullable Long bytesPerSecond,
      @Nullable Mode mode) {}

  public LiveSettings {
    if (bytesPerSecond < 0) {
      throw new IllegalArgumentException("bytes per second must be 0 or more: " + bytesPerSecond);
    }
  }

  static LiveSettings of(OperatorSettings declared) {
    return new LiveSettings(
        declared.plan(), 0, declared.automatic() ? Mode.AUTOMATIC : Mode.MANUAL);
  }

  /**
   * These settings with a change.
   *
   * @throws IllegalArgumentException if a new value is out of range
   */
  public LiveSettings with(Change change) {
    return new LiveSettings(
        new PlanSettings(
            Objects.requireNonNullElse(change.algorithm(), plan.algorithm()),
            Objects.requireNonNullElse(change.tolerance(), plan.tolerance()),
            plan.beta(),
            Objects.requireNonNullElse(change.maxTableSize(), plan.maxTableSize()),
            plan.degree()),
        Objects.requireNonNullElse(change.bytesPerSecond(), bytesPerSecond),
        Objects.requireNonNullElse(change.mode(), mode));
  }
}
