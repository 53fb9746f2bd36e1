package io.evenkeel.sim.internal.scenario;

import java.util.List;
import java.util.stream.Stream;

/**
 * A run, but for its seed.
 *
 * @param summary the file's first comment
 * @param settings the lines that gave the setup
 */
public record Scenario(
    String summary,
    List<String> settings,
    Setup setup,
    List<Cue> cues,
    List<Expectation> expectations) {

  /** The same topology and workload under other cues, of which nothing is expected. */
  public Scenario withCues(List<Cue> others) {
    return new Scenario(summary, settings, setup, List.copyOf(others), List.of());
  }

  /** The lines of a file that would give this scenario. */
  public List<String> lines() {
    return Stream.of(
            settings.stream(),
            cues.stream().map(Cue::text),
            expectations.stream().map(Expectation::text))
        .flatMap(lines -> lines)
        .toList();
  }
}
