package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.task.TaskMachine;
import io.evenkeel.protocol.internal.worker.TimeoutResets;
import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.scenario.StormLimits;
import io.evenkeel.sim.internal.storm.SimBoltExecutor;
import io.evenkeel.sim.internal.storm.StormTuple;
import io.evenkeel.sim.internal.storm.TreeNode;
import io.evenkeel.sim.internal.storm.TupleTree;
import io.evenkeel.sim.internal.storm.WorkerTransfer;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Mirrors BridgeBolt: it decides when to take input from Storm and when to apply it, and works the
 * mailbox in between.
 */
final class SimBolt extends SimExecutor implements SimBoltExecutor.Bolt {
  private static final long HOUR_NANOS = TimeUnit.HOURS.toNanos(1);

  private final SimBoltExecutor storm;
  private final Queue<Runnable> chores = new ArrayDeque<>();
  private long dueAt;
  private boolean executing;
  private @Nullable TimeoutResets<TreeNode> resets;

  SimBolt(SimContext stage, WorkerTransfer worker, SplittableRandom random) {
    super(stage, random);
    this.storm = new SimBoltExecutor(worker, this);
  }

  @Override
  SimBoltExecutor storm() {
    return storm;
  }

  @Override
  @Nullable TreeNode newNode(@Nullable TreeNode anchor) {
    return anchor == null ? null : anchor.anchor();
  }

  void hand(Runnable chore) {
    chores.add(chore);
    ring();
  }

  boolean mayEmit() {
    return !stopped() && !storm.blocked();
  }

  @Override
  public void execute(StormTuple input) {
    work();
    input.deliver();
    executing = true;
  }

  @Override
  public boolean executing() {
    return executing;
  }

  @Override
  public boolean proceed() {
    boolean runnable = turn();
    TaskMachine<SimTuple, ?> machine = requireNonNull(task).machine;
    if (mustStay(machine)) {
      return storm.flushPendingEmits();
    } else if (!machine.full()
        && (storm.blocked() || !runnable || (machine.looksAhead() && storm.queued() > 0))) {
      executing = false;
    } else if (runnable && !storm.blocked()) {
      machine.applyNext();
    } else {
      return storm.blocked() && storm.flushPendingEmits();
    }
    return true;
  }

  @Override
  public void onIdle() {
    executing = turn() || storm.resetting() || storm.blocked();
  }

  private boolean mustStay(TaskMachine<SimTuple, ?> machine) {
    return storm.resetting()
        || (resets != null && storm.blocked() && machine.waiting().findAny().isPresent());
  }

  /** Returns whether a tuple can be applied. */
  private boolean turn() {
    work();
    SimTask own = requireNonNull(task);
    own.onTurn(resets != null && resets.behind());
    if (sender != null) {
      sender.setStalled(own.machine.canApply() && stopped());
    }
    return own.machine.canApply() && !stopped();
  }

  private void work() {
    long now = stage.clock().now();
    if (!answerRing() && now < dueAt) {
      return;
    }
    for (int left = chores.size(); left > 0; left--) {
      chores.remove().run();
    }
    SimTask own = requireNonNull(task);
    long nanos = Math.min(HOUR_NANOS, Math.min(own.work(), resetIfDue(own)));
    long due = now + Math.max(1, (nanos + 999_999) / 1_000_000);
    if (due != dueAt) {
      storm.wakeAt(due);
    }
    dueAt = due;
  }

  /** Returns in how many nanoseconds it must be called again. */
  private long resetIfDue(SimTask own) {
    StormLimits limits = stage.setup().storm();
    if (!limits.acking()) {
      return Long.MAX_VALUE;
    } else if (resets == null) {
      resets =
          new TimeoutResets<>(
              limits.messageTimeoutMillis(),
              own,
              () -> waitingTrees(own),
              nodes -> nodes.forEach(storm::resetTimeout),
              storm::resetting);
    }
    if (resets.delayNanos() <= 0) {
      resets.onTime();
    }
    return resets.delayNanos();
  }

  private static List<TreeNode> waitingTrees(SimTask own) {
    Set<TupleTree> trees = new HashSet<>();
    return own.machine
        .waiting()
        .map(SimTuple::node)
        .filter(Objects::nonNull)
        .filter(node -> trees.add(node.tree()))
        .toList();
  }
}
