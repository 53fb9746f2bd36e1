package io.evenkeel.sim.internal.world;

import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.Order;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.sim.internal.check.Party;
import io.evenkeel.sim.internal.check.Verdict;
import io.evenkeel.sim.internal.check.Violation;
import io.evenkeel.sim.internal.engine.Clock;
import io.evenkeel.sim.internal.engine.Database;
import io.evenkeel.sim.internal.engine.Rig;
import io.evenkeel.sim.internal.engine.Trace;
import io.evenkeel.sim.internal.scenario.Counts;
import io.evenkeel.sim.internal.scenario.Expectation;
import io.evenkeel.sim.internal.scenario.Moment;
import io.evenkeel.sim.internal.scenario.Scenario;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** One run of one scenario. All that happens in it follows from the seed. */
public final class World {
  final Rig rig;
  final Stage stage;
  final List<Operator> operators;
  final Keys keys;
  final Network network;
  final Database database;
  final Workers workers;
  final Controllers controllers;
  final Director director;
  final List<Spell> markerLosses = new ArrayList<>();
  final List<Spell> stateSpoilers = new ArrayList<>();
  final StoreLine.Faults storeFaults = new StoreLine.Faults();
  private final Scenario scenario;
  private final Ending ending;

  /** The sink gets each line of the trace. */
  @SuppressWarnings("NullAway.Init")
  public World(Rig rig, Scenario scenario, long seed, Consumer<String> sink) {
    Clock clock = new Clock();
    Trace trace = new Trace(clock, sink);
    SplittableRandom random = new SplittableRandom(seed);
    this.rig = rig;
    this.scenario = scenario;
    stage =
        new Stage(
            scenario.setup(), clock, trace, new Verdict(trace), new Counts(), new Moments(trace));
    operators =
        IntStream.range(0, scenario.setup().operators())
            .mapToObj(position -> new Operator(position, stage))
            .toList();
    keys = new Keys(stage, seed);
    network = new Network(stage, random.split());
    database = new Database(clock, random.split(), new Chronicle(this));
    workers = new Workers(this, random.split());
    controllers = new Controllers(this, workers.slots(), random.split());
    director = new Director(this, seed);
    ending = new Ending(this, random.split());
  }

  /** Runs to the end or to the first violation. Call it once. */
  public Outcome run() {
    Verdict verdict = stage.verdict();
    rig.connect(stage.clock(), database);
    try {
      scenario.cues().forEach(director::arm);
      workers.start();
      ending.start();
      while (!ending.done() && verdict.violation().isEmpty()) {
        guarded(stage.clock()::advance);
      }
      for (Expectation expected : scenario.expectations()) {
        expected
            .complaint(ending.counts())
            .ifPresent(detail -> verdict.record(new Violation(Violation.EXPECTATION, detail)));
      }
      return new Outcome(
          verdict.violation().orElse(null),
          ending.counts(),
          stage.trace().hash(),
          stage.trace().timeline());
    } finally {
      controllers.crash(0);
      database.close();
    }
  }

  /** An exception in the protocol's code is a finding, to be replayed like any other. */
  void guarded(Runnable work) {
    try {
      work.run();
    } catch (RuntimeException e) {
      stage.verdict().thrown(e);
    }
  }

  Operator operatorAt(String address) {
    return operators.stream().filter(one -> one.address.equals(address)).findFirst().orElseThrow();
  }

  long openInterval() {
    return stage.clock().millis() / stage.setup().settings().intervalMillis();
  }

  /** Asks, as a user would, for some of the hottest keys to go to other tasks. */
  void move(Operator operator, int count, SplittableRandom random) {
    List<Key> candidates = new ArrayList<>(keys.hottest(operator, 2 * count));
    List<TableEntry> places = new ArrayList<>();
    int tasks = operator.routing.tasks();
    while (places.size() < count && !candidates.isEmpty()) {
      Key key = candidates.remove(random.nextInt(candidates.size()));
      int task =
          (operator.routing.taskOf(key) + 1 + random.nextInt(Math.max(1, tasks - 1))) % tasks;
      places.add(new TableEntry(key, task));
    }
    controllers.tell(operator, new CoordinatorCommand.Move(places, rig.nobody()));
  }

  /** Tells all who watch of an order that a party is about to act on. */
  void announce(Operator operator, Party party, Order order) {
    Order.Begin open = party.open();
    party.onOrder(order);
    operator.oracle.tell(invariant -> invariant.onOrder(party, order));
    if (order instanceof Order.Begin begin && party.isSender()) {
      stage.moments().reach(Moment.PAUSE, operator, begin.batch().attempt(), party::toString);
    } else if (order instanceof Order.Settle settle) {
      stage.trace().detail(party + " settles on epoch " + party.epoch());
      // Not simply the highest: a commit that only a lost worker heard of can be undone.
      if (!party.life().gone()) {
        operator.routing = settle.routing();
      }
      if (open != null && party.epoch() > open.batch().attempt().epoch()) {
        stage.moments().reach(Moment.RESUME, operator, open.batch().attempt(), party::toString);
      }
    }
  }
}
