package io.evenkeel.cli.internal.operate;

import io.evenkeel.cli.internal.TextTable;
import io.evenkeel.cli.internal.client.ControllerClient;
import io.evenkeel.controller.internal.http.Views;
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
    Views.Cluster cluster = client.get("/api/v1/cluster", Views.Cluster.class);
    TextTable table = new TextTable("node", "status", "");
    cluster
        .nodes()
        .forEach(at -> table.row(at.address(), at.status(), at.self() ? "answered" : ""));
    output.result(cluster, table.toString());
  }
}
