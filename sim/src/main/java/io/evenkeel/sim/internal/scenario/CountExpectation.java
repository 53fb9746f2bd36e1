package io.evenkeel.sim.internal.scenario;

import java.util.Optional;

/** What a scenario says of a count, to show that it did what it is meant to. */
public record CountExpectation(String text, CountedEvent count, long least, long most) {
  /** Why the counts fall short, if they do. */
  public Optional<String> complaint(EventCounts counts) {
    long found = counts.of(count);
    return found >= least && found <= most
        ? Optional.empty()
        : Optional.of("'" + text + "', but there were " + found);
  }
}
