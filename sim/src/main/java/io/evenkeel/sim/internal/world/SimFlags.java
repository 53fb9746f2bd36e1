package io.evenkeel.sim.internal.world;

import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.worker.FlagBoard;
import io.evenkeel.protocol.internal.worker.OperatorFlags;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.MessageKinds;
import io.evenkeel.sim.internal.scenario.ScenarioNames;
import java.util.HashSet;
import java.util.Set;

/** Carries one worker's real {@link OperatorFlags}, and keeps their time while any is raised. */
final class SimFlags {
  final OperatorFlags known;
  private final Simulation world;
  private final SimWorker worker;
  private final SimOperator operator;
  private boolean repeating;
  private boolean relaying;

  SimFlags(Simulation world, SimWorker worker, SimOperator operator, WorkerRoles roles) {
    this.world = world;
    this.worker = worker;
    this.operator = operator;
    this.known =
        new OperatorFlags(
            roles,
            operator.spec.senders(),
            world.stage.clock(),
            this::tellPeers,
            flag -> worker.send(operator, flag));
  }

  void set(SimTask task, TaskFlag flag) {
    if (!known.set(flag)) {
      return;
    }
    boolean raised = flag.waiting() > 0;
    world
        .stage
        .trace()
        .detail(task.party + (raised ? " is " : " is no longer ") + ScenarioNames.of(flag.kind()));
    if (raised && flag.kind() != TaskFlag.Kind.STALLED) {
      world
          .stage
          .counts()
          .add(
              flag.kind() == TaskFlag.Kind.CONGESTED
                  ? CountedEvent.CONGESTED
                  : CountedEvent.SUPPLIED);
    }
    onChange();
    if (!relaying) {
      relaying = true;
      world.stage.clock().after(OperatorFlags.RELAY_MILLIS, this::relay);
    }
  }

  void onHeard(TaskFlag flag) {
    known.onHeard(flag);
    onChange();
  }

  private void tellPeers(TaskFlag flag) {
    SimTask from = world.workers.taskSeenFrom(worker, operator, flag.task());
    Set<Integer> told = new HashSet<>(Set.of(worker.life.slot()));
    for (int index = 0; index < operator.spec.tasks(); index++) {
      SimTask to = world.workers.taskSeenFrom(worker, operator, index);
      if (told.add(to.party.life().slot())) {
        world.peers.carry(from, to, MessageKinds.FLAG, 0, () -> to.flags.onHeard(flag));
      }
    }
  }

  private void relay() {
    relaying = false;
    known.relay();
  }

  private void onChange() {
    wakeSenders();
    if (!repeating) {
      repeating = true;
      world.stage.clock().after(FlagBoard.REPEAT_MILLIS, this::repeat);
    }
  }

  private void repeat() {
    if (worker.life.running()) {
      known.repeat();
      wakeSenders();
      repeating = known.anyRaised();
      if (repeating) {
        world.stage.clock().after(FlagBoard.REPEAT_MILLIS, this::repeat);
      }
    }
  }

  /** Stands for their polling. */
  private void wakeSenders() {
    if (!known.anyCongested()) {
      worker
          .executors()
          .forEach(executor -> executor.storm().wakeAt(world.stage.clock().now() + 1));
    }
  }
}
