package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.UsageException;
import io.evenkeel.controller.internal.http.ApiViews;
import java.util.List;
import picocli.CommandLine.Parameters;

/** A command about one operator. */
abstract class OperatorCommand extends ClientCommand {
  @Parameters(index = "0", paramLabel = "TOPOLOGY/OPERATOR", description = "As status lists it.")
  private String name = "";

  /** Runs the command on the operator at this path of the API. */
  abstract void run(ControllerClient client, String path);

  @Override
  final void run(ControllerClient client) {
    run(client, pathOf(name, client));
  }

  String name() {
    return TerminalText.printable(name);
  }

  /** Storm allows a slash in a component's name, but none in a topology's. */
  static String pathOf(String name, ControllerClient client) {
    String[] parts = name.split("/", 2);
    if (parts.length == 2 && !parts[0].isEmpty() && !parts[1].isEmpty()) {
      return ControllerClient.pathOf(parts[0], parts[1]);
    }
    List<String> known =
        client.get("/api/v1/topologies", ApiViews.Topologies.class).topologies().stream()
            .flatMap(topology -> topology.operators().stream())
            .map(operator -> operator.status().id().toString())
            .toList();
    throw new UsageException(
        TerminalText.quote(name)
            + " is not TOPOLOGY/OPERATOR; the controller knows "
            + (known.isEmpty() ? "none" : String.join(", ", known)));
  }
}
