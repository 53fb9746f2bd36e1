package io.evenkeel.cli.internal.store;

import io.evenkeel.bridge.internal.inspect.StoreInspector;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code evenkeel store delete}. */
@Command(
    name = "delete",
    description = "Delete the state of a topology that has ended.",
    footer = "%nExample: evenkeel store delete orders --store jdbc:h2:./state")
final class StoreDeleteCommand extends DatabaseCommand {
  @Parameters(paramLabel = "TOPOLOGY", description = "All of its operators lose their state.")
  private String topology = "";

  @Option(
      names = "--force",
      description = "For state of format 1, whose workers send no heartbeat: it has ended.")
  private boolean force;

  record Deletion(String topology, List<String> operators) {}

  @Override
  void run(StoreInspector store) throws IOException {
    List<String> operators = store.delete(topology, force);
    if (operators.isEmpty()) {
      throw new UsageException("the store has no topology " + TerminalText.quote(topology));
    }
    output.result(
        new Deletion(topology, operators),
        TerminalText.printable(
            "Deleted the state of %s: %s".formatted(topology, String.join(", ", operators))));
  }
}
