package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.controller.internal.http.ApiViews;
import java.util.List;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

/** {@code evenkeel nodes}. */
@Command(
    name = "nodes",
    description = "List the controller's nodes.",
    footer = "%nExample:  evenkeel nodes --controller ctl1:7420,ctl2:7420")
public final class NodesCommand extends ClientCommand {
  NodesCommand() {}

  @Override
  void run(ControllerClient client) {
    ApiViews.Cluster cluster = client.get("/api/v1/cluster", ApiViews.Cluster.class);
    TextTable table = new TextTable("node", "status", "");
    cluster
        .nodes()
        .forEach(at -> table.row(at.address(), at.status(), at.self() ? "answered" : ""));
    output.result(cluster, warnings(cluster.problems()) + table);
  }

  /** The controller's own problems, to stand above a result. */
  static String warnings(List<String> problems) {
    return problems.stream()
        .map(problem -> "! " + TerminalText.printable(problem) + "\n")
        .collect(Collectors.joining("", "", problems.isEmpty() ? "" : "\n"));
  }
}
