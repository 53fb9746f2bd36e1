package io.evenkeel.cli.internal.operate;

import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.ApiViews;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code evenkeel scale}. */
@Command(
    name = "scale",
    description = "Change how many of an operator's tasks are active, while it runs.",
    footer = {
      "%nPreview:  evenkeel scale words/count --tasks 20 --dry-run",
      "Do it:    evenkeel scale words/count --tasks 20"
    })
public final class ScaleCommand extends MovingCommand {
  @Option(
      names = "--tasks",
      order = 1,
      required = true,
      paramLabel = "N",
      description = "From 1 to the active and standby tasks together.")
  private int tasks;

  ScaleCommand() {}

  @Override
  String action() {
    return "scale";
  }

  @Override
  Object request(boolean preview) {
    return new ApiViews.Scale(tasks, preview);
  }

  @Override
  boolean underWay(OperatorStatus status) {
    return status.work().scalingTo() != null;
  }

  @Override
  @Nullable String shortfall(OperatorStatus before, OperatorStatus after) {
    return after.tasks() == tasks
        ? null
        : "the scaling was cancelled or replaced, and left " + after.tasks() + " tasks active";
  }
}
