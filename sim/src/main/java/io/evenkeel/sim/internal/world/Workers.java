package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.sim.internal.check.Life;
import io.evenkeel.sim.internal.check.Party;
import io.evenkeel.sim.internal.engine.Clock;
import io.evenkeel.sim.internal.scenario.Setup;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Storm's part: it places executors in workers, replaces workers, and carries the data. */
final class Workers {
  private static final int MAX_LATENCY_MILLIS = 15;

  private final World world;
  private final Setup setup;
  private final SplittableRandom random;
  private final List<Worker> current = new ArrayList<>();
  private final Map<Long, Worker> byIncarnation = new HashMap<>();
  private final Map<List<Party>, Long> lastArrivals = new HashMap<>();

  Workers(World world, SplittableRandom random) {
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

  int executorOfTask(Operator operator, int task) {
    return setup.senders() + operator.position * setup.tasks() + task;
  }

  int executorOfSender(Operator operator, int sender) {
    return operator.position == 0
        ? sender
        : setup.senders() + (operator.position - 1) * setup.tasks() + sender;
  }

  void start() {
    IntStream.range(0, slots()).forEach(slot -> current.add(launch(slot, 0)));
  }

  /** Starts the worker's successor, which from now on gets its data. */
  void replace(Worker old) {
    Worker successor = launch(old.life.slot(), old.generation + 1);
    current.set(old.life.slot(), successor);
    world.stage.trace().note(successor.life + " starts");
  }

  List<Worker> current() {
    return current;
  }

  Worker hosting(int executor) {
    return current.get(executor % slots());
  }

  Worker withIncarnation(long incarnation) {
    return requireNonNull(byIncarnation.get(incarnation));
  }

  /** Where a worker's data for a task goes. A zombie still keeps what is for its own tasks. */
  Task taskSeenFrom(Worker from, Operator operator, int task) {
    int executor = executorOfTask(operator, task);
    Worker host = executor % slots() == from.life.slot() ? from : hosting(executor);
    return requireNonNull(host.executor(executor).task);
  }

  /** Sends a tuple or a marker, behind all else from this sender to this task. */
  void send(Party sender, Task task, Runnable input) {
    Clock clock = world.stage.clock();
    long arrival =
        lastArrivals.merge(
            List.of(sender, task.party),
            clock.now() + random.nextInt(MAX_LATENCY_MILLIS),
            Math::max);
    task.executor.expect(arrival, input);
  }

  private Worker launch(int slot, int generation) {
    // A real one has random low bits instead.
    long incarnation = world.stage.clock().millis() << 20 | byIncarnation.size();
    Worker worker = new Worker(world, new Life(slot, generation), generation, incarnation);
    byIncarnation.put(incarnation, worker);
    worker.start(random.split());
    return worker;
  }
}
