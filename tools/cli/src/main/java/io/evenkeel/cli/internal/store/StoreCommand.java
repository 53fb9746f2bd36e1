package io.evenkeel.cli.internal.store;

import picocli.CommandLine.Command;

/** {@code evenkeel store}. */
@Command(
    name = "store",
    description = "List, show and delete the state that a database holds.",
    subcommands = {StoreListCommand.class, StoreShowCommand.class, StoreDeleteCommand.class})
public final class StoreCommand {
  StoreCommand() {}
}
