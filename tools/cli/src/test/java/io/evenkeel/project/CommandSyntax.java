package io.evenkeel.project;

import java.util.Arrays;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The commands and what they accept, as facts for a {@link ReleasedList}. */
final class CommandSyntax {
  private CommandSyntax() {}

  static Set<String> of(CommandLine root) {
    Set<String> facts = new TreeSet<>();
    addCommand(root.getCommandName(), root, facts);
    return facts;
  }

  private static void addCommand(String name, CommandLine command, Set<String> facts) {
    facts.add(name);
    CommandSpec spec = command.getCommandSpec();
    for (OptionSpec option : spec.options()) {
      Arrays.stream(option.names()).forEach(one -> addArgument(name, one, option, facts));
    }
    for (PositionalParamSpec parameter : spec.positionalParameters()) {
      addArgument(name, "#" + parameter.index().min(), parameter, facts);
    }
    command.getSubcommands().forEach((word, sub) -> addCommand(name + " " + word, sub, facts));
  }

  private static void addArgument(
      String command, String name, ArgSpec argument, Set<String> facts) {
    String start = command + " " + name;
    facts.add(start + (argument.arity().max() == 0 ? "" : " VALUE"));
    if (argument.isMultiValue()) {
      facts.add(start + " VALUE...");
    }
    if (argument.required()) {
      facts.add(command + " requires " + name);
    }
    Class<?> type = argument.auxiliaryTypes()[0];
    if (type.isEnum()) {
      Arrays.stream(type.getEnumConstants()).forEach(value -> facts.add(start + "=" + value));
    }
  }
}
