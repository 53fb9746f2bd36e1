package io.evenkeel.sim.internal.world;

import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.sim.internal.check.Invariant;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.SimJournal;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.BatchRole;
import io.evenkeel.sim.internal.scenario.MessageKinds;
import io.evenkeel.sim.internal.scenario.ScenarioAction;
import io.evenkeel.sim.internal.scenario.ScenarioCue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Acts on a scenario's cues. */
final class FaultInjector {
  private final Simulation world;
  private final SimContext stage;
  private final VirtualClock clock;
  private final long seed;
  private long calmAt;

  /** One cue as it acts, on the operator whose step set it off or on a random one. */
  private record Strike(ScenarioCue cue, SimOperator operator, SplittableRandom random) {
    long forMillis() {
      return cue.extent().forMillis();
    }
  }

  FaultInjector(Simulation world, long seed) {
    this.world = world;
    this.stage = world.stage;
    this.clock = stage.clock();
    this.seed = seed;
    this.calmAt = stage.setup().durationMillis();
  }

  /** The time by which all faults so far are over. */
  long calmAt() {
    return calmAt;
  }

  void arm(ScenarioCue cue) {
    // Its own generator, so that the cue acts as before when others are left out.
    SplittableRandom random = new SplittableRandom(seed * 31 + cue.text().hashCode());
    Consumer<SimOperator> act = operator -> act(new Strike(cue, operator, random));
    Runnable onAny = () -> act.accept(pick(world.operators, random));
    if (cue.when() instanceof ScenarioCue.At at) {
      clock.at(at.millis(), onAny);
    } else if (cue.when() instanceof ScenarioCue.Every every) {
      clock.every(every.millis(), this::inTime, onAny);
    } else if (cue.when() instanceof ScenarioCue.On on) {
      Consumer<SimOperator> later =
          operator -> clock.after(on.afterMillis(), () -> act.accept(operator));
      stage.moments().on(on.moment(), on.nth(), on.afterMillis() == 0 ? act : later);
    }
  }

  private boolean inTime() {
    return clock.now() < stage.setup().durationMillis();
  }

  private void act(Strike strike) {
    if (!inTime()) {
      return;
    }
    ScenarioCue cue = strike.cue();
    stage.trace().note((cue.action().isFault() ? "FAULT " : "") + cue.text());
    long ends = strike.forMillis() > 0 ? clock.now() + strike.forMillis() : calmAt;
    calmAt = Math.max(calmAt, ends + cue.byMillis());
    if (cue.action().isFault()) {
      tellOracles(Invariant::onFault);
    } else if (cue.action() == ScenarioAction.CANCEL) {
      tellOracles(Invariant::onCancelled);
    }
    ActiveFault spell = new ActiveFault(stage, strike.random(), cue);
    switch (cue.action()) {
      case MOVE ->
          world.operators.forEach(one -> world.user.move(one, cue.number(), strike.random()));
      case SPLIT ->
          world.operators.forEach(
              one -> world.user.split(one, cue.number(), cue.moves(), strike.random()));
      case JOIN ->
          world.operators.forEach(one -> world.user.join(one, cue.moves(), strike.random()));
      case REBALANCE -> ask(new CoordinatorCommand.Rebalance(world.rig.nobody()));
      case SCALE -> ask(new CoordinatorCommand.Scale(cue.number(), world.rig.nobody()));
      case CANCEL -> ask(new CoordinatorCommand.Cancel(world.rig.nobody()));
      case LOSE -> lose(cue.target(), spell);
      case DOUBLE -> onLinks(cue.target(), spell, time -> List.of(time, time + spell.someMillis()));
      case DELAY -> onLinks(cue.target(), spell, time -> List.of(time + cue.byMillis()));
      case REORDER -> onLinks(cue.target(), spell, time -> List.of(time + spell.someMillis()));
      case LOSE_MARKER -> world.markerLosses.add(spell);
      case LOSE_CHUNK -> lose(MessageKinds.CHUNK, spell);
      case LOSE_REPORT ->
          onLinks(MessageKinds.of(ToCoordinator.Reported.class), spell, time -> List.of());
      case CUT_OFF -> cutOff(host(strike, cue.role()).life, spell);
      case PARTITION -> soon(cue, () -> world.controllers.partition(strike.forMillis()));
      case CRASH_COORDINATOR -> surely(cue, () -> world.controllers.crash(strike.forMillis()));
      case CRASH_PLANNER -> surely(cue, () -> world.controllers.crashPlanners(strike.forMillis()));
      case FAIL_WRITE -> onJournal(spell, true, new SimJournal.Fate(false, false, 0));
      case MISREPORT_WRITE ->
          onJournal(spell, true, new SimJournal.Fate(true, false, cue.byMillis()));
      case SLOW_JOURNAL -> onJournal(spell, true, new SimJournal.Fate(true, true, cue.byMillis()));
      case STOP_JOURNAL -> onJournal(spell, false, new SimJournal.Fate(false, false, 0));
      case LOSE_JOURNAL -> surely(cue, world.database::loseAll);
      case ROLL_BACK_JOURNAL -> surely(cue, () -> world.database.rollBack(cue.number()));
      case SLOW_TASK -> slowDown(executor(strike, cue.role()), spell, cue.byMillis());
      case SPOIL_STATE -> world.stateSpoilers.add(spell);
      case STOP_STORE -> world.storeFaults.outages().add(spell);
      case MISREPORT_STORE -> world.storeFaults.misreports().add(spell);
      case SLOW_STORE -> world.storeFaults.delays().put(spell, cue.byMillis());
      case CRASH_SENDER -> soon(cue, () -> crash(host(strike, BatchRole.SENDER), strike));
      case CRASH_LOSER -> soon(cue, () -> crash(host(strike, BatchRole.LOSER), strike));
      case CRASH_GAINER -> soon(cue, () -> crash(host(strike, BatchRole.GAINER), strike));
      case CRASH_OWNER -> soon(cue, () -> crash(host(strike, BatchRole.OWNER), strike));
      case CRASH_HELPER -> soon(cue, () -> crash(host(strike, BatchRole.HELPER), strike));
      case ZOMBIE -> soon(cue, () -> zombify(host(strike, cue.role()), strike));
    }
  }

  /** Waits for the piece of work in hand to end, since a step comes in the middle of one. */
  private void soon(ScenarioCue cue, BooleanSupplier fault) {
    clock.after(
        0,
        () -> {
          if (fault.getAsBoolean()) {
            stage.counts().add(cue.action());
          }
        });
  }

  private void surely(ScenarioCue cue, Runnable fault) {
    soon(
        cue,
        () -> {
          fault.run();
          return true;
        });
  }

  private void tellOracles(Consumer<Invariant> event) {
    world.operators.forEach(operator -> operator.oracle.tell(event));
  }

  private void ask(CoordinatorCommand request) {
    world.operators.forEach(operator -> world.controllers.tell(operator, request));
  }

  private void lose(String kind, ActiveFault spell) {
    onLinks(kind, spell, time -> List.of());
    if (kind.equals(MessageKinds.ANY)) {
      world.peers.add((label, delays) -> strike(spell, delays, delay -> List.of()));
    }
  }

  /**
   * Between tasks a late message holds up all behind it, so only a fault that names its kind
   * strikes there.
   */
  private void onLinks(String kind, ActiveFault spell, Function<Long, List<Long>> effect) {
    world.network.add(
        (lane, message, planned) ->
            kind.equals(MessageKinds.ANY) || kind.equals(MessageKinds.of(message.getClass()))
                ? strike(spell, planned, effect)
                : planned);
    world.peers.add((label, delays) -> kind.equals(label) ? strike(spell, delays, effect) : delays);
  }

  /** Strikes only one copy, or faults that overlap would multiply a message without end. */
  private static List<Long> strike(
      ActiveFault spell, List<Long> planned, Function<Long, List<Long>> effect) {
    return !planned.isEmpty() && spell.strikes()
        ? Stream.concat(effect.apply(planned.get(0)).stream(), planned.stream().skip(1)).toList()
        : planned;
  }

  private void cutOff(WorkerIncarnation worker, ActiveFault spell) {
    stage.trace().note(worker + " cannot reach the controller");
    world.network.add(
        (lane, message, planned) ->
            lane.worker() == worker && spell.strikes() ? List.of() : planned);
  }

  private void onJournal(ActiveFault spell, boolean writesOnly, SimJournal.Fate fate) {
    world.database.add(
        write -> (write || !writesOnly) && spell.strikes() ? Optional.of(fate) : Optional.empty());
  }

  private void slowDown(int executor, ActiveFault spell, long millis) {
    world
        .workers
        .hosting(executor)
        .executor(executor)
        .slowDown(
            () -> {
              if (!spell.strikes()) {
                return 0L;
              }
              world.workers.timeouts.excuseFor(millis);
              tellOracles(invariant -> invariant.onDisturbed(millis));
              return millis;
            });
  }

  private boolean crash(SimWorker worker, Strike strike) {
    if (worker.life.gone()) {
      return false;
    }
    worker.life.crash();
    world.workers.timeouts.excuseFor(strike.forMillis());
    stage.trace().note(worker.life + " crashes");
    clock.after(strike.forMillis(), () -> world.workers.replace(worker));
    return true;
  }

  private boolean zombify(SimWorker worker, Strike strike) {
    if (worker.life.gone()) {
      return false;
    }
    worker.life.becomeZombie();
    world.workers.timeouts.excuseFor(Math.max(strike.forMillis(), strike.cue().byMillis()));
    stage.trace().note("Storm gives up " + worker.life + ", which runs on");
    clock.after(strike.cue().byMillis(), () -> world.workers.replace(worker));
    clock.after(strike.forMillis(), worker.life::crash);
    return true;
  }

  private SimWorker host(Strike strike, BatchRole role) {
    return world.workers.hosting(executor(strike, role));
  }

  private int executor(Strike strike, BatchRole role) {
    SimOperator operator = strike.operator();
    if (role == BatchRole.SENDER) {
      return world.workers.executorOfSender(
          operator, strike.random().nextInt(operator.spec.senders()));
    }
    List<Integer> tasks = tasksIn(operator, role);
    return world.workers.executorOfTask(
        operator,
        tasks.isEmpty()
            ? strike.random().nextInt(operator.spec.tasks())
            : pick(tasks, strike.random()));
  }

  private static List<Integer> tasksIn(SimOperator operator, BatchRole role) {
    if (role == BatchRole.OWNER || role == BatchRole.HELPER) {
      return Stream.ofNullable(operator.parts.latest)
          .map(part -> role == BatchRole.OWNER ? part.route().to() : part.route().from())
          .toList();
    }
    Map<Integer, Set<Integer>> transfers =
        operator.batch == null ? Map.of() : operator.batch.transfers();
    return role == BatchRole.LOSER
        ? List.copyOf(transfers.keySet())
        : transfers.values().stream().flatMap(Set::stream).toList();
  }

  private static <T> T pick(List<T> choices, SplittableRandom random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
