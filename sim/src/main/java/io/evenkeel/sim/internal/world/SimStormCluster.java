package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.sim.internal.check.ObservedRole;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.ScenarioSetup;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Storm's part: it places executors in workers, replaces workers, and carries the data. */
final class SimStormCluster {
  private static final int MAX_LATENCY_MILLIS = 15;

  private final Simulation world;
  private final ScenarioSetup setup;
  private final SplittableRandom random;
  private final List<SimWorker> current = new ArrayList<>();
  private final Map<Long, SimWorker> byIncarnation = new HashMap<>();
  private final Map<List<ObservedRole>, Long> lastArrivals = new HashMap<>();

  SimStormCluster(Simulation world, SplittableRandom random) {
    this.world = world;
    this.setup = world.stage.setup();
    this.random = random;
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

  /** Sends a tuple or a marker, behind all else from this sender to this task. */
  void send(ObservedRole sender, SimTask task, Runnable input) {
    VirtualClock clock = world.stage.clock();
    long arrival =
        lastArrivals.merge(
            List.of(sender, task.party),
            clock.now() + random.nextInt(MAX_LATENCY_MILLIS),
            Math::max);
    task.executor.expect(arrival, input);
  }

  private SimWorker launch(int slot, int generation) {
    // A real one has random low bits instead.
    long incarnation = world.stage.clock().millis() << 20 | byIncarnation.size();
    SimWorker worker =
        new SimWorker(world, new WorkerIncarnation(slot, generation), generation, incarnation);
    byIncarnation.put(incarnation, worker);
    worker.start(random.split());
    return worker;
  }
}
