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
    ScenarioSetup setup,
    List<ScenarioCue> cues,
    List<CountExpectation> expectations) {

  /** The same topology and workload under other cues, of which nothing is expected. */
  public Scenario withCues(List<ScenarioCue> others) {
    return new Scenario(summary, settings, setup, List.copyOf(others), List.of());
  }

  /** The lines of a file that would give this scenario. */
  public List<String> lines() {
    return Stream.of(
            settings.stream(),
            cues.stream().map(ScenarioCue::text),
            expectations.stream().map(CountExpectation::text))
        .flatMap(lines -> lines)
        .toList();
  }
}
