package io.evenkeel.controller.internal.coordinator;

import static java.util.Objects.checkIndex;
import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.key.Buckets;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.Protocol1;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.stats.BucketLoad;
import io.evenkeel.protocol.internal.stats.ForecastBasis;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeyVector;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskGauges;
import io.evenkeel.protocol.internal.stats.TransientKeyLoad;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Refuses messages that decode, but that no worker could mean. Behind this check, coordinator and
 * planner take indexes and amounts on trust.
 */
final class MessageValidator {
  private static final int MAX_NAME = 1024;

  /** Terms and attempts follow the clock in milliseconds. This is the year 2248. */
  private static final long MAX_NUMBER = 1L << 43;

  /** Sums of squares of such amounts are still finite. */
  private static final double MAX_AMOUNT = 1e100;

  private static final int MAX_KEYS = 1 << 30;

  private MessageValidator() {}

  static void checkHeartbeat(ToCoordinator.Heartbeat heartbeat) {
    OperatorSpec spec = heartbeat.spec();
    OperatorId id = spec.id();
    List.of(id.topology(), id.operator(), id.run())
        .forEach(name -> checkIndex(name.length(), MAX_NAME + 1));
    requireNonNull(spec.settings().limits());
    requireNonNull(spec.settings().plan().algorithm());
    checkDistinct(heartbeat.parties().tasks(), spec.tasks());
    checkDistinct(heartbeat.parties().senders(), spec.senders());
    checkIndex(heartbeat.term(), MAX_NUMBER);
    WorkerProgress standing = heartbeat.standing();
    if (standing != null) {
      checkIndex(standing.epoch(), MAX_NUMBER);
      checkIndex(standing.attempt(), MAX_NUMBER);
    }
  }

  /** Any other message, for an operator with this many tasks. */
  static void check(ToCoordinator message, int tasks) {
    if (message instanceof ToCoordinator.Reported reported) {
      checkReport(reported.report(), tasks);
      checkGauges(reported.gauges());
    } else if (message instanceof ToCoordinator.RoutingCopy copy) {
      require(copy.routing().tasks() <= tasks, "the routing has too many tasks");
    } else if (message instanceof ToCoordinator.Named named && named.keys() != null) {
      for (PlannedKey key : named.keys()) {
        requireNonNull(key.move().key());
        checkIndex(key.move().from(), tasks);
        checkIndex(key.move().to(), tasks);
        checkAmounts(key.cost(), key.state());
      }
    } else if (message instanceof Protocol1.Paused paused) {
      requireNonNull(paused.attempt());
    } else if (message instanceof Protocol1.Draining draining) {
      requireNonNull(draining.attempt());
      checkIndex(draining.task(), tasks);
    } else if (message instanceof ToCoordinator.Ack installed) {
      requireNonNull(installed.attempt());
      checkIndex(installed.keys(), MAX_NUMBER);
      checkIndex(installed.bytes(), MAX_NUMBER);
    } else if (message instanceof ToCoordinator.Failed failed) {
      requireNonNull(failed.attempt());
    } else if (message instanceof Protocol1.Chunk chunk) {
      requireNonNull(chunk.attempt());
      requireNonNull(chunk.ends());
      requireNonNull(chunk.bytes());
    } else if (message instanceof Protocol1.ChunkAck ack) {
      requireNonNull(ack.attempt());
      checkIndex(ack.from(), tasks);
      checkIndex(ack.to(), tasks);
    } else if (message instanceof ToCoordinator.Working working) {
      requireNonNull(working.attempt());
    } else if (message instanceof ToCoordinator.Copied copied) {
      requireNonNull(copied.attempt());
    } else if (message instanceof ToCoordinator.Frozen frozen) {
      requireNonNull(frozen.attempt());
    } else if (message instanceof ToCoordinator.Backlogged backlog) {
      checkIndex(backlog.waitMillis(), MAX_NUMBER);
    } else if (message instanceof MarkersWanted wanted) {
      checkIndex(wanted.task(), tasks);
    } else if (message instanceof TaskFlag flag) {
      checkIndex(flag.task(), tasks);
      requireNonNull(flag.kind());
    }
  }

  private static void checkReport(LoadReport report, int tasks) {
    checkIndex(report.task(), tasks);
    TaskActivity activity = report.activity();
    TransientKeyLoad passing = report.passing();
    checkAmounts(activity.queuedBefore(), activity.queued(), activity.squares());
    checkAmounts(report.variance(), activity.load(), activity.busy(), (double) activity.tuples());
    checkAmounts(
        passing.keys(), passing.cost(), passing.state(), passing.arrived(), passing.vanished());
    ForecastBasis basis = report.basis();
    if (basis != null) {
      checkAmounts(basis.uncertainty(), basis.jumped(), basis.tested(), basis.lasted());
      checkAmounts(basis.typicalCost(), basis.keyError(), Math.abs(basis.otherJumps()));
      checkAmounts(Math.abs(basis.lag()), basis.timingError());
      checkIndex(basis.namedJumps().size(), report.named().size() + 1);
      basis.namedJumps().forEach(jump -> checkAmounts(Math.abs(jump)));
    }
    for (KeyLoad load : report.named()) {
      checkIndex(load.bucket(), Buckets.COUNT);
      checkIndex(load.home(), tasks);
      checkAmounts(load.cost(), load.state());
    }
    for (KeyVector vector : report.vectors()) {
      require(vector.task() == report.task() && vector.next() == report.task(), "not its vector");
      checkIndex(vector.home(), tasks);
      checkAmounts(vector.cost(), vector.state());
    }
    for (BucketLoad load : report.buckets()) {
      checkIndex(load.bucket(), Buckets.COUNT);
      checkAmounts(load.cost(), load.state());
    }
    checkIndex(report.keys(), MAX_KEYS);
  }

  private static void checkGauges(@Nullable TaskGauges gauges) {
    if (gauges != null) {
      checkAmounts((double) gauges.applied(), gauges.backlog(), gauges.held());
      checkIndex(Objects.requireNonNullElse(gauges.storeLagMillis(), 0L), MAX_NUMBER);
    }
  }

  private static void checkDistinct(List<Integer> indexes, int count) {
    indexes.forEach(index -> checkIndex(index, count));
    require(Set.copyOf(indexes).size() == indexes.size(), "a sender or task is listed twice");
  }

  private static void checkAmounts(double... amounts) {
    for (double amount : amounts) {
      if (!(amount >= 0 && amount <= MAX_AMOUNT)) {
        throw new IllegalArgumentException(amount + " is not a cost, a size or a count");
      }
    }
  }

  private static void require(boolean condition, String complaint) {
    if (!condition) {
      throw new IllegalArgumentException(complaint);
    }
  }
}
