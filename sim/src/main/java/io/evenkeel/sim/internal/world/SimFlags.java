package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.worker.FlagBoard;
import io.evenkeel.sim.internal.scenario.MessageKinds;
import io.evenkeel.sim.internal.scenario.ScenarioNames;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Mirrors OperatorFlags: one worker's real {@link FlagBoard}s for one operator. */
final class SimFlags {
  private final Simulation world;
  private final SimWorker worker;
  private final boolean heardHere;
  private final Map<Kind, FlagBoard> boards = new EnumMap<>(Kind.class);
  private final Set<Raised> own = new LinkedHashSet<>();
  private boolean repeating;

  /** What a task's flag says. */
  enum Kind {
    CONGESTED,
    STALLED
  }

  private record Raised(SimTask task, Kind kind) {}

  /** Only a worker that runs some of the operator's tasks hears its flags. */
  SimFlags(Simulation world, SimWorker worker, boolean heardHere) {
    this.world = world;
    this.worker = worker;
    this.heardHere = heardHere;
    Stream.of(Kind.values()).forEach(kind -> boards.put(kind, new FlagBoard(world.stage.clock())));
  }

  boolean heardHere() {
    return heardHere;
  }

  boolean anyRaised(Kind kind) {
    return requireNonNull(boards.get(kind)).anyRaised();
  }

  void set(SimTask task, Kind kind, boolean raised) {
    Raised flag = new Raised(task, kind);
    if (raised ? own.add(flag) : own.remove(flag)) {
      world
          .stage
          .trace()
          .detail(task.party + (raised ? " is " : " is no longer ") + ScenarioNames.of(kind));
      announce(flag, raised);
    }
  }

  private void announce(Raised flag, boolean raised) {
    onHeard(flag, raised);
    SimTask from = flag.task();
    Set<Integer> told = new HashSet<>(Set.of(worker.life.slot()));
    for (int index = 0; index < from.operator.spec.tasks(); index++) {
      SimTask to = world.workers.taskSeenFrom(worker, from.operator, index);
      if (told.add(to.party.life().slot())) {
        world.peers.carry(from, to, MessageKinds.FLAG, 0, () -> to.flags.onHeard(flag, raised));
      }
    }
  }

  private void onHeard(Raised flag, boolean raised) {
    requireNonNull(boards.get(flag.kind())).set(flag.task().party.index(), raised ? 1 : 0);
    wakeSenders();
    if (!repeating) {
      repeating = true;
      world.stage.clock().after(FlagBoard.REPEAT_MILLIS, this::repeat);
    }
  }

  private void repeat() {
    if (worker.life.running()) {
      own.forEach(flag -> announce(flag, true));
      boards.values().forEach(FlagBoard::expire);
      wakeSenders();
      repeating = boards.values().stream().anyMatch(FlagBoard::anyRaised);
      if (repeating) {
        world.stage.clock().after(FlagBoard.REPEAT_MILLIS, this::repeat);
      }
    }
  }

  /** Stands for their polling. */
  private void wakeSenders() {
    if (!anyRaised(Kind.CONGESTED)) {
      worker
          .executors()
          .forEach(executor -> executor.storm().wakeAt(world.stage.clock().now() + 1));
    }
  }
}
