package io.evenkeel.cli.internal.operate;

import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.Views;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;

/** {@code evenkeel rebalance}. */
@Command(
    name = "rebalance",
    description = "Plan and migrate now, whatever the imbalance.",
    footer = {
      "%nPreview:  evenkeel rebalance words/count --dry-run",
      "Do it:    evenkeel rebalance words/count"
    })
public final class RebalanceCommand extends MovingCommand {
  RebalanceCommand() {}

  @Override
  String action() {
    return "rebalance";
  }

  @Override
  Object request(boolean preview) {
    return new Views.Rebalance(preview);
  }

  @Override
  boolean underWay(OperatorStatus status) {
    return status.work().rebalancing();
  }

  @Override
  @Nullable String shortfall(OperatorStatus before, OperatorStatus after) {
    if (after.aborts() > before.aborts()) {
      return "the rebalance did not finish";
    }
    // The request is not journalled, so a coordinator that is starting has none.
    return after.phase() == OperatorStatus.Phase.GATHERING
        ? "the coordinator restarted before the rebalance was done; ask again"
        : null;
  }
}
