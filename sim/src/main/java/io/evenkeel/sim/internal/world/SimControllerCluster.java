package io.evenkeel.sim.internal.world;

import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.sim.internal.engine.VirtualClock;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** The controller: one node, or in a partition two, which share the journal. */
final class SimControllerCluster {
  private static final int MAX_PLANNER_LATENCY_MILLIS = 20;
  private static final int FAILOVER_MILLIS = 400;

  private final Simulation world;
  private final VirtualClock clock;
  private final SplittableRandom random;
  private final Map<Integer, SimControllerNode> bySide = new TreeMap<>();

  /** The side of the partition that each worker's link leads to. */
  private final int[] sides;

  private boolean partitioned;
  private long downUntil;
  private long plannersDownUntil;

  SimControllerCluster(Simulation world, int workers, SplittableRandom random) {
    this.world = world;
    this.clock = world.stage.clock();
    this.random = random;
    this.sides = new int[workers];
  }

  boolean down() {
    return clock.now() < downUntil;
  }

  void onFrame(int slot, SimOperator operator, Frame frame) {
    if (!down()) {
      nodeOf(slot).onFrame(operator, frame);
    }
  }

  /** Gives a user's command to one of the nodes. */
  void tell(SimOperator operator, CoordinatorCommand command) {
    if (!down()) {
      nodeOf(random.nextInt(sides.length)).tell(operator, command);
    }
  }

  void toPlanner(Runnable delivery) {
    clock.after(
        1 + random.nextInt(MAX_PLANNER_LATENCY_MILLIS),
        () -> {
          if (clock.now() >= plannersDownUntil) {
            delivery.run();
          }
        });
  }

  void crash(long downMillis) {
    downUntil = Math.max(downUntil, clock.now() + downMillis);
    bySide.values().forEach(SimControllerNode::crash);
    bySide.clear();
  }

  void crashPlanners(long downMillis) {
    plannersDownUntil = Math.max(plannersDownUntil, clock.now() + downMillis);
    bySide.values().forEach(SimControllerNode::crashPlanners);
  }

  /**
   * Starts a second node. Workers wander between the two, until one is downed.
   *
   * @return false if there is a partition already
   */
  boolean partition(long millis) {
    if (partitioned) {
      return false;
    }
    partitioned = true;
    long until = clock.now() + millis;
    int other = 1 - sides[0];
    Arrays.setAll(sides, slot -> random.nextBoolean() ? other : 1 - other);
    sides[random.nextInt(sides.length)] = other;
    clock.every(FAILOVER_MILLIS, () -> clock.now() < until, this::failOver);
    clock.at(until, this::heal);
    return true;
  }

  private void failOver() {
    int slot = random.nextInt(sides.length);
    sides[slot] = 1 - sides[slot];
    world.stage.trace().note("worker " + slot + " fails over to node " + sides[slot]);
  }

  private void heal() {
    int survivor = random.nextInt(2);
    Optional.ofNullable(bySide.remove(1 - survivor)).ifPresent(SimControllerNode::crash);
    Arrays.fill(sides, survivor);
    partitioned = false;
    world.stage.trace().note("the partition ends, and node " + survivor + " survives");
  }

  private SimControllerNode nodeOf(int slot) {
    return bySide.computeIfAbsent(sides[slot], side -> new SimControllerNode(world));
  }
}
