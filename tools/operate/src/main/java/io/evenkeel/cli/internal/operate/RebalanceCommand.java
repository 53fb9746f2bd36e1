package io.evenkeel.cli.internal.operate;

import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.ApiViews;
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
    return new ApiViews.Rebalance(preview);
  }

  @Override
  boolean underWay(OperatorStatus status) {
    return status.work().rebalancing();
  }

  @Override
  @Nullable String shortfall(OperatorStatus before, OperatorStatus after) {
    if (after.work().rebalanced()) {
      return null;
    } else if (after.aborts() > before.aborts()) {
      return "the rebalance did not finish";
    }
    return "the rebalance was cancelled, or its coordinator restarted; ask again";
  }
}
