package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.TextTable;
import io.evenkeel.controller.internal.http.ApiViews;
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
    output.result(cluster, table.toString());
  }
}
