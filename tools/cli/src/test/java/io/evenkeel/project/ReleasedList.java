package io.evenkeel.project;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * A file in {@code config/released}: what the releases so far have promised, one fact a line.
 *
 * <p>A fact may be added but never lost. The exception is a line "X requires Y", which asks
 * something of users: it may be lost, but not added to an X that was released.
 */
public enum ReleasedList {
  JAVA_API,
  COMMANDS,
  JSON_FIELDS,
  HTTP_ROUTES,
  METRICS;

  private static final String REQUIRES = " requires ";

  /** Holds today's facts against the released ones that start with the prefix. */
  public void assertKept(String prefix, Set<String> today) {
    if (Boolean.getBoolean("released.update")) {
      add(today);
    }
    assertThat(breaches(lines(prefix), today)).as("changes that break %s", file()).isEmpty();
  }

  static List<String> breaches(Set<String> released, Set<String> today) {
    Stream<String> lost =
        released.stream()
            .filter(line -> !line.contains(REQUIRES) && !today.contains(line))
            .map(line -> "lost: " + line);
    Stream<String> demanded =
        today.stream()
            .filter(line -> line.contains(REQUIRES) && !released.contains(line))
            .filter(line -> released.contains(line.substring(0, line.indexOf(REQUIRES))))
            .map(line -> "new: " + line);
    return Stream.concat(lost, demanded).toList();
  }

  Set<String> lines(String prefix) {
    Set<String> lines = read();
    lines.removeIf(line -> !line.startsWith(prefix));
    assertThat(lines).as("lines of %s that start with '%s'", file(), prefix).isNotEmpty();
    return lines;
  }

  /** Refuses to bless a new requirement, and so can only add promises. */
  private void add(Set<String> today) {
    Set<String> all = read();
    assertThat(breaches(all, today)).noneMatch(breach -> breach.startsWith("new: "));
    all.addAll(today);
    try {
      Files.write(file(), all);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Set<String> read() {
    try {
      return new TreeSet<>(Files.readAllLines(file()));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Path file() {
    return Path.of(
        "../../config/released", name().toLowerCase(Locale.ROOT).replace('_', '-') + ".txt");
  }
}
