package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.sim.internal.check.SimTuple;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.scenario.StormLimits;
import io.evenkeel.sim.internal.storm.SimBoltExecutor;
import io.evenkeel.sim.internal.storm.StormTuple;
import io.evenkeel.sim.internal.storm.TreeNode;
import io.evenkeel.sim.internal.storm.WorkerTransfer;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Mirrors BridgeBolt. While it is saturated, inputs go to a backlog and are kept from timing out.
 * When that is full too, it does not return to Storm until there is room or an instruction.
 */
final class SimBolt extends SimExecutor implements SimBoltExecutor.Bolt {
  private static final long MAX_KEEP_ALIVE_MILLIS = 1000;

  private final SimBoltExecutor storm;
  private final Queue<StormTuple> backlog = new ArrayDeque<>();
  private boolean executing;
  private boolean awaitsRoom;
  private boolean keepAliveDue;

  SimBolt(
      SimContext stage, WorkerIncarnation life, WorkerTransfer worker, SplittableRandom random) {
    super(stage, random);
    this.storm = new SimBoltExecutor(worker, this);
    StormLimits limits = stage.setup().storm();
    if (limits.acking()) {
      long period = Math.max(1, Math.min(MAX_KEEP_ALIVE_MILLIS, limits.messageTimeoutMillis() / 4));
      stage
          .clock()
          .every(
              period,
              life::running,
              () -> {
                keepAliveDue = true;
                storm.wakeAt(stage.clock().now());
              });
    }
  }

  @Override
  SimBoltExecutor storm() {
    return storm;
  }

  @Override
  boolean hasInput() {
    return super.hasInput() || !backlog.isEmpty();
  }

  int queued() {
    return storm.queued() + backlog.size();
  }

  @Override
  public void execute(StormTuple input) {
    boolean instructed = work();
    if (backlog.isEmpty() && !saturated()) {
      handle(input);
    } else {
      setWaiting(input, true);
      backlog.add(input);
      awaitsRoom = !instructed;
      executing = true;
    }
  }

  @Override
  public boolean executing() {
    return executing;
  }

  @Override
  public boolean proceed() {
    awaitsRoom &= !work();
    if (!saturated() && !backlog.isEmpty()) {
      handle(backlog.remove());
      return true;
    }
    setStalled(!backlog.isEmpty());
    executing = awaitsRoom && backlog.size() >= stage.setup().settings().limits().heldTuples();
    return !executing;
  }

  @Override
  public void onIdle() {
    work();
    awaitsRoom = false;
    executing = !saturated() && !backlog.isEmpty();
  }

  private void handle(StormTuple input) {
    setWaiting(input, false);
    input.deliver();
    onInputHandled();
  }

  /** Returns whether an instruction came. */
  private boolean work() {
    boolean instructed = workMail();
    SimTask own = requireNonNull(task);
    own.onTime().ifPresent(storm::wakeAt);
    if (keepAliveDue) {
      keepAliveDue = false;
      Stream<SimTuple> kept =
          Stream.concat(own.waiting(), sender == null ? Stream.empty() : sender.held());
      Stream.concat(kept.map(SimTuple::node), backlog.stream().map(StormTuple::node))
          .filter(Objects::nonNull)
          .forEach(storm::resetTimeout);
    }
    return instructed;
  }

  private static void setWaiting(StormTuple input, boolean waiting) {
    TreeNode node = input.node();
    if (node != null) {
      node.setWaiting(waiting);
    }
  }
}
