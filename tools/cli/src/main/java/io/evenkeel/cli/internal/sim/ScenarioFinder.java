package io.evenkeel.cli.internal.sim;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.sim.internal.scenario.BundledScenarios;
import io.evenkeel.sim.internal.scenario.RandomScenario;
import io.evenkeel.sim.internal.scenario.Scenario;
import io.evenkeel.sim.internal.scenario.ScenarioException;
import io.evenkeel.sim.internal.scenario.ScenarioParser;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/** Finds the scenario that a user names. */
final class ScenarioFinder {
  static final String RANDOM = "random";

  private static final int MAX_BYTES = 1 << 20;

  private ScenarioFinder() {}

  /** A shipped name wins over a file, which {@code ./name} still reaches. */
  static Scenario find(String name, long seed) {
    if (name.equals(RANDOM)) {
      return RandomScenario.of(seed);
    } else if (BundledScenarios.names().contains(name)) {
      return BundledScenarios.named(name);
    }
    try {
      return ScenarioParser.parse(read(name));
    } catch (ScenarioException e) {
      throw UsageException.at(name, e.line(), String.valueOf(e.getMessage()));
    }
  }

  private static String read(String name) {
    try (InputStream in = Files.newInputStream(Path.of(name))) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new UsageException(name + " is too large to be a scenario");
      }
      // Windows' editors may save UTF-16, and begin either encoding with a byte order mark.
      boolean wide = bytes.length > 0 && (bytes[0] & 0xfe) == 0xfe;
      return new String(bytes, wide ? UTF_16 : UTF_8).replace("\ufeff", "");
    } catch (NoSuchFileException | InvalidPathException e) {
      throw new UsageException(
          "there is no scenario or file " + TerminalText.quote(name) + " (see 'evenkeel sim list')",
          e);
    } catch (IOException e) {
      throw new UsageException("cannot read " + name + ": " + TerminalText.reason(e), e);
    }
  }
}
