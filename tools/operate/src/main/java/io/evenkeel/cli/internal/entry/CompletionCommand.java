package io.evenkeel.cli.internal.entry;

import io.evenkeel.common.internal.console.StandardStreams;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** {@code evenkeel completion}. */
@Command(
    name = "completion",
    description = "Print the script that completes commands and options in bash and zsh.",
    footer = "%nIn your shell's start-up file:  source <(evenkeel completion)")
final class CompletionCommand implements Runnable {
  @Spec private @Nullable CommandSpec command;

  @Override
  public void run() {
    CommandSpec root = Objects.requireNonNull(command).root();
    StandardStreams.of(root).printOut(AutoComplete.bash(root.name(), root.commandLine()));
  }
}
