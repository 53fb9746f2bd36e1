package io.evenkeel.cli.internal.operate;

import static io.evenkeel.common.internal.console.AmountFormats.count;
import static io.evenkeel.common.internal.console.AmountFormats.fixed;

import io.evenkeel.common.internal.client.ControllerClient;
import io.evenkeel.common.internal.console.FailureException;
import io.evenkeel.common.internal.console.ProgressLine;
import io.evenkeel.common.internal.console.TerminalText;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.http.ApiViews;
import io.evenkeel.controller.internal.planning.Preview;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that moves keys: it previews that, or asks for it and follows it to its end. */
abstract class MovingCommand extends OperatorCommand {
  private static final Duration POLL = Duration.ofMillis(200);

  /** Long enough for another node to take over the coordinator. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @Option(
      names = "--dry-run",
      order = 2,
      description = "Show the predicted imbalance and the state to move, and move nothing.")
  private boolean dryRun;

  @Option(names = "--no-wait", order = 3, description = "Return once the request is accepted.")
  private boolean noWait;

  /** What happened between the request and its end. */
  record Result(
      String operator,
      int tasks,
      long epoch,
      long migrations,
      long aborts,
      long movedKeys,
      long movedBytes,
      String reason) {}

  /** The last segment of the action's path. */
  abstract String action();

  abstract Object request(boolean preview);

  abstract boolean underWay(OperatorStatus status);

  /** Why the work that has ended is not what was asked for, or null. */
  abstract @Nullable String shortfall(OperatorStatus before, OperatorStatus after);

  @Override
  final void run(ControllerClient client, String path) {
    ApiViews.Operator operator = client.get(path, ApiViews.Operator.class);
    String action = path + "/" + action();
    if (operator.stalled()) {
      throw new FailureException(name() + " is stalled. " + operator.assessment().why());
    } else if (!operator.connected()) {
      throw new FailureException("no worker of " + name() + " is connected");
    } else if (dryRun) {
      Preview preview = preview(client, action, operator.status());
      output.result(preview, describe(preview));
      return;
    }
    ApiViews.Operator accepted =
        client.send("POST", action, request(false), ApiViews.Operator.class);
    if (noWait) {
      output.result(accepted, "Accepted. 'evenkeel status " + name() + "' shows how it goes.");
    } else {
      report(operator.status(), follow(client, path, operator.status()));
    }
  }

  /** Right after a migration, the reports for a preview can be two intervals away. */
  private Preview preview(ControllerClient client, String action, OperatorStatus status) {
    Duration limit = PATIENCE.plusMillis(2 * status.traffic().intervalMillis());
    long began = System.nanoTime();
    try (ProgressLine progress = output.progress()) {
      while (true) {
        try {
          return client.call("POST", action, request(true), Preview.class);
        } catch (ControllerClient.Unserved e) {
          if (!e.notYet() || System.nanoTime() - began > limit.toNanos()) {
            throw e.forUser();
          }
          progress.update(() -> "waiting: " + e.getMessage());
        }
        LockSupport.parkNanos(POLL.toNanos());
      }
    }
  }

  private OperatorStatus follow(ControllerClient client, String path, OperatorStatus before) {
    long heard = System.nanoTime();
    try (ProgressLine progress = output.progress()) {
      while (true) {
        try {
          ApiViews.Operator now = client.call("GET", path, null, ApiViews.Operator.class);
          if (!now.status().id().equals(before.id())) {
            throw new FailureException(name() + " was submitted anew meanwhile");
          } else if (now.connected() && !underWay(now.status())) {
            return now.status();
          } else if (now.connected()) {
            heard = System.nanoTime();
          } else if (System.nanoTime() - heard > PATIENCE.toNanos()) {
            throw new FailureException(
                now.stalled()
                    ? "the outcome is unknown, since "
                        + name()
                        + " is stalled. "
                        + now.assessment().why()
                    : "the workers of " + name() + " went before it was done");
          }
          progress.update(
              () ->
                  (now.stalled() ? now.assessment().why() : now.assessment().doing())
                      + " "
                      + soFar(before, now.status()));
        } catch (ControllerClient.Unserved e) {
          if (System.nanoTime() - heard > PATIENCE.toNanos()) {
            throw new FailureException("the outcome is unknown: " + e.getMessage());
          }
          progress.update(() -> e.getMessage() + "; trying again");
        }
        LockSupport.parkNanos(POLL.toNanos());
      }
    }
  }

  private void report(OperatorStatus before, OperatorStatus after) {
    String shortfall = shortfall(before, after);
    if (shortfall != null) {
      throw new FailureException(shortfall + ". " + soFar(before, after));
    }
    output.result(
        new Result(
            after.id().toString(),
            after.tasks(),
            after.epoch(),
            after.commits() - before.commits(),
            after.aborts() - before.aborts(),
            after.movedKeys() - before.movedKeys(),
            after.movedBytes() - before.movedBytes(),
            after.reason()),
        TerminalText.printable(
            "%s has %s, at epoch %d (%s). %s%s"
                .formatted(
                    name(),
                    count(after.tasks(), "active task"),
                    after.epoch(),
                    after.reason(),
                    soFar(before, after),
                    after.splitKeys().isEmpty()
                        ? ""
                        : " It has " + count(after.splitKeys().size(), "split key") + ".")));
  }

  private static String soFar(OperatorStatus before, OperatorStatus now) {
    long aborts = now.aborts() - before.aborts();
    return "Moved %s and %s in %s%s."
        .formatted(
            count(now.movedKeys() - before.movedKeys(), "key"),
            ByteSizes.text(now.movedBytes() - before.movedBytes()),
            count(now.commits() - before.commits(), "migration"),
            aborts == 0 ? "" : "; " + aborts + " aborted, the last because " + now.lastAbort());
  }

  private static String keysOf(Preview preview) {
    String buckets = count(preview.buckets(), "bucket");
    if (preview.buckets() == 0) {
      return count(preview.keys(), "key");
    } else if (preview.movedKeys() == null) {
      return count(preview.keys(), "key") + ", and " + buckets + " with all their keys";
    }
    return "about %s (%s, and %s one by one)"
        .formatted(count(preview.movedKeys(), "key"), buckets, count(preview.keys(), "key"));
  }

  private String describe(Preview preview) {
    return """
    Dry run for %s: nothing has moved.
      imbalance:  %s now, %s predicted%s
      to move:    %s of %s of state, in %s
      table:      %s afterwards
    """
            .formatted(
                name(),
                fixed(preview.imbalanceBefore(), 2),
                fixed(preview.imbalance(), 2),
                preview.balanced() ? "" : ", which is still above the tolerance",
                ByteSizes.text(preview.movedState()),
                ByteSizes.text(preview.totalState()),
                keysOf(preview),
                count(preview.tableSize(), "key"))
        + (preview.splitKeys() + preview.joinedKeys() == 0
            ? ""
            : "  splits:     "
                + count(preview.splitKeys(), "key")
                + " to split or spread anew, "
                + preview.joinedKeys()
                + " to join\n");
  }
}
