package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.sim.internal.check.TimeoutBlame;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;
import io.evenkeel.sim.internal.storm.StormContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Storm's part: it places executors in workers, and replaces workers. */
final class SimStormCluster {
  final TimeoutBlame timeouts;
  final StormContext storm;

  private final Simulation world;
  private final ScenarioSetup setup;
  private final SplittableRandom random;
  private final List<SimWorker> current = new ArrayList<>();
  private final Map<Long, SimWorker> byIncarnation = new HashMap<>();

  SimStormCluster(Simulation world, SplittableRandom random) {
    this.world = world;
    this.setup = world.stage.setup();
    this.random = random;
    SimContext stage = world.stage;
    this.timeouts =
        new TimeoutBlame(stage.verdict(), stage.clock(), setup.storm().messageTimeoutMillis());
    this.storm =
        new StormContext(
            setup.storm(),
            stage.clock(),
            stage.counts(),
            tree -> current.get(Math.floorMod(tree, current.size())).acker,
            timeouts::onTimeout);
  }

  /** Executors are numbered spouts first, and are dealt out to the workers in turn. */
  int executors() {
    return setup.senders() + setup.operators() * setup.tasks();
  }

  int slots() {
    return Math.min(setup.workers(), executors());
  }

  int executorOfTask(SimOperator operator, int task) {
    return setup.senders() + operator.position * setup.tasks() + task;
  }

  int executorOfSender(SimOperator operator, int sender) {
    return operator.position == 0
        ? sender
        : setup.senders() + (operator.position - 1) * setup.tasks() + sender;
  }

  void start() {
    IntStream.range(0, slots()).forEach(slot -> current.add(launch(slot, 0)));
  }

  /** Starts the worker's successor, which from now on gets its data. */
  void replace(SimWorker old) {
    SimWorker successor = launch(old.life.slot(), old.generation + 1);
    current.set(old.life.slot(), successor);
    world.stage.trace().note(successor.life + " starts");
  }

  List<SimWorker> current() {
    return current;
  }

  SimWorker hosting(int executor) {
    return current.get(executor % slots());
  }

  SimWorker withIncarnation(long incarnation) {
    return requireNonNull(byIncarnation.get(incarnation));
  }

  /** Where a worker's data for a task goes. A zombie still keeps what is for its own tasks. */
  SimTask taskSeenFrom(SimWorker from, SimOperator operator, int task) {
    int executor = executorOfTask(operator, task);
    SimWorker host = executor % slots() == from.life.slot() ? from : hosting(executor);
    return requireNonNull(host.executor(executor).task);
  }

  private SimWorker launch(int slot, int generation) {
    // A real one has random low bits instead.
    long incarnation = world.stage.clock().millis() << 20 | byIncarnation.size();
    SimWorker worker =
        new SimWorker(
            world,
            new WorkerIncarnation(slot, generation),
            generation,
            incarnation,
            random.split());
    byIncarnation.put(incarnation, worker);
    worker.start(random.split());
    return worker;
  }
}
