package io.evenkeel.cli.internal.operate;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.controller.internal.http.ApiViews;
import java.util.Map;
import picocli.CommandLine.Command;

/** {@code evenkeel cancel}. */
@Command(
    name = "cancel",
    description = "Abort the batch in flight, and drop the rest of its plan or scaling.",
    footer = {
      "%nOnce:               evenkeel cancel words/count",
      "And plan no more:   evenkeel settings words/count --mode observe"
    })
public final class CancelCommand extends OperatorCommand {
  CancelCommand() {}

  @Override
  void run(ControllerClient client, String path) {
    ApiViews.Operator now =
        client.send("POST", path + "/cancel", Map.of(), ApiViews.Operator.class);
    output.result(
        now,
        "Whatever was under way for %s is cancelled. It stays at epoch %d, in mode %s."
            .formatted(name(), now.status().epoch(), now.status().settings().mode()));
  }
}
