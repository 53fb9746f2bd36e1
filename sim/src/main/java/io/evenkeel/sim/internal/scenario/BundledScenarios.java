package io.evenkeel.sim.internal.scenario;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** The scenarios that come with Evenkeel. */
public final class BundledScenarios {
  private static final String FOLDER = "/io/evenkeel/sim/scenarios/";

  private BundledScenarios() {}

  /** From an index, since a class path cannot be listed. */
  public static List<String> names() {
    return read("index").lines().toList();
  }

  public static Scenario named(String name) {
    return ScenarioParser.parse(read(name + ".scenario"));
  }

  private static String read(String file) {
    try (InputStream in =
        requireNonNull(BundledScenarios.class.getResourceAsStream(FOLDER + file), file)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
