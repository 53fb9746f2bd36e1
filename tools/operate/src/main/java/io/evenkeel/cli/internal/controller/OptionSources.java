package io.evenkeel.cli.internal.controller;

import io.evenkeel.common.internal.client.CredentialOptions;
import io.evenkeel.common.internal.console.DurationConverter;
import io.evenkeel.common.internal.console.UsageException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/**
 * Fills in the options that a command line left out: from {@code EVENKEEL_} variables, and else
 * from the file that {@code --config} names. Any user of a machine can read a command line, so a
 * password belongs in those.
 */
final class OptionSources {
  static final String CONFIG = "--config";
  private static final Pattern SETTING = Pattern.compile("([a-z][a-z-]*)\\s*=\\s*(.*)");
  private static final Pattern QUOTED = Pattern.compile("([\"'])(.*)\\1");

  /** Two ways to say one thing. A stronger source's choice of either hides a weaker one's. */
  private static final Set<String> JOURNAL = Set.of("--data", "--database");

  private final CommandSpec command;
  private final Set<String> given = new HashSet<>();

  /** A value, and where it stands. */
  private record Value(String text, String origin) {}

  private OptionSources(CommandSpec command) {
    this.command = command;
  }

  /**
   * Call it after parsing. A value that is wrong is a {@link UsageException} that says where it
   * stands.
   */
  static void apply(CommandSpec command, Map<String, String> environment) {
    OptionSources sources = new OptionSources(command);
    command
        .commandLine()
        .getParseResult()
        .matchedOptions()
        .forEach(option -> sources.given.add(option.longestName()));
    sources.take(sources.read(environment));
    Path file = command.findOption(CONFIG).getValue();
    if (file != null) {
      sources.take(sources.read(file));
    }
  }

  private List<String> names() {
    return command.options().stream()
        .filter(option -> !option.usageHelp() && !option.versionHelp())
        .map(OptionSpec::longestName)
        .toList();
  }

  private Map<String, Value> read(Map<String, String> environment) {
    Map<String, Value> values = new LinkedHashMap<>();
    for (String name : names()) {
      String variable = "EVENKEEL_" + name.substring(2).toUpperCase(Locale.ROOT).replace('-', '_');
      String text = environment.getOrDefault(variable, "").strip();
      if (!text.isEmpty()) {
        values.put(name, new Value(text, variable));
      }
    }
    return values;
  }

  /** Its errors quote no line, which may hold a password. */
  private Map<String, Value> read(Path file) {
    List<String> known =
        names().stream()
            .filter(name -> !name.equals(CONFIG))
            .map(name -> name.substring(2))
            .toList();
    List<String> lines =
        CredentialOptions.textIn(file)
            .replaceFirst("^\uFEFF", "")
            .lines()
            .map(String::strip)
            .toList();
    Map<String, Value> values = new LinkedHashMap<>();
    for (int at = 0; at < lines.size(); at++) {
      if (lines.get(at).isEmpty() || lines.get(at).startsWith("#")) {
        continue;
      }
      String origin = file + ", line " + (at + 1);
      Matcher setting = SETTING.matcher(lines.get(at));
      if (!setting.matches()) {
        throw new UsageException(origin + ": write an option as in 'port = 7420'");
      }
      String name = setting.group(1);
      Matcher quoted = QUOTED.matcher(setting.group(2));
      String text = quoted.matches() ? quoted.group(2) : setting.group(2);
      if (!known.contains(name)) {
        throw new UsageException(
            origin + ": there is no option '" + name + "': use one of " + String.join(", ", known));
      } else if (text.isEmpty()) {
        throw new UsageException(origin + ": '" + name + "' has no value");
      } else if (values.put("--" + name, new Value(text, origin)) != null) {
        throw new UsageException(origin + ": '" + name + "' is given twice");
      }
    }
    return values;
  }

  private void take(Map<String, Value> values) {
    if (!Collections.disjoint(given, JOURNAL)) {
      given.addAll(JOURNAL);
    }
    values.forEach(
        (name, value) -> {
          if (given.add(name)) {
            OptionSpec option = command.findOption(name);
            option.setValue(convert(option, value));
          }
        });
  }

  /** Through a command with just this option, so that it reads as it would on the command line. */
  private static Object convert(OptionSpec option, Value value) {
    OptionSpec alone =
        OptionSpec.builder(option.longestName())
            .type(option.type())
            .auxiliaryTypes(option.auxiliaryTypes())
            .converters(option.converters())
            .arity("1")
            .build();
    try {
      new CommandLine(CommandSpec.create().addOption(alone))
          .setExpandAtFiles(false)
          .registerConverter(Duration.class, new DurationConverter())
          .parseArgs(option.longestName() + "=" + value.text());
      return alone.getValue();
    } catch (ParameterException e) {
      throw new UsageException(value.origin() + ": " + e.getMessage(), e);
    }
  }
}
