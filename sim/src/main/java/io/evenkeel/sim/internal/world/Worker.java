package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.Chunk;
import io.evenkeel.protocol.internal.message.Directive;
import io.evenkeel.protocol.internal.message.Order;
import io.evenkeel.protocol.internal.message.Parties;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.Reassembly;
import io.evenkeel.protocol.internal.worker.Follower;
import io.evenkeel.sim.internal.check.Life;
import io.evenkeel.sim.internal.check.Promise;
import io.evenkeel.sim.internal.engine.Clock;
import io.evenkeel.sim.internal.scenario.Count;
import io.evenkeel.sim.internal.scenario.Moment;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;

/** One incarnation of a worker: its executors, and a real {@link Follower} for each operator. */
final class Worker {
  private static final int MAX_CONNECT_MILLIS = 100;

  /** Answers that provoke each other would otherwise keep a run busy for hours. */
  private static final int MAX_HEARTBEATS_BETWEEN_BEATS = 500;

  final Life life;
  final int generation;
  private final World world;
  private final long incarnation;
  private final Map<Integer, Executor> executors = new TreeMap<>();
  private final Map<String, Channel> channels = new TreeMap<>();
  private long messages;
  private int heartbeats;

  private record Channel(Follower follower, Reassembly<Directive> directives) {}

  Worker(World world, Life life, int generation, long incarnation) {
    this.world = world;
    this.life = life;
    this.generation = generation;
    this.incarnation = incarnation;
  }

  void start(SplittableRandom random) {
    Workers workers = world.workers;
    for (int id = life.slot(); id < workers.executors(); id += workers.slots()) {
      executors.put(id, new Executor(world.stage, life, random.split()));
    }
    world.operators.forEach(this::join);
    executors.forEach(
        (id, executor) -> {
          if (executor.task == null) {
            executor.startSpout(world.keys.stream(generation * workers.executors() + id));
          }
        });
    Clock clock = world.stage.clock();
    clock.after(
        random.nextInt(MAX_CONNECT_MILLIS),
        () -> {
          beat();
          clock.every(Follower.HEARTBEAT_MILLIS, life::running, this::beat);
        });
  }

  Executor executor(int id) {
    return requireNonNull(executors.get(id));
  }

  Collection<Executor> executors() {
    return executors.values();
  }

  void onFrame(Frame frame) {
    Channel channel = requireNonNull(channels.get(frame.operator()));
    if (life.running()) {
      channel.directives().add(frame.fragment()).ifPresent(channel.follower()::onDirective);
    }
  }

  void send(Operator operator, ToCoordinator message) {
    if (!life.running()) {
      return;
    }
    notice(operator, message);
    List<Frame> frames =
        Fragment.cut(++messages, message).stream()
            .map(fragment -> new Frame(operator.address, incarnation, fragment))
            .toList();
    world.network.carry(
        new Network.Lane(life, true),
        message,
        frames,
        frame -> world.controllers.onFrame(life.slot(), operator, frame));
  }

  private void notice(Operator operator, ToCoordinator message) {
    Moments moments = world.stage.moments();
    if (message instanceof Chunk chunk) {
      world.stage.counts().add(Count.LATER_CHUNKS, chunk.sequence() > 0 ? 1 : 0);
      moments.reach(Moment.SHIP, operator, chunk.attempt(), () -> "task " + chunk.from());
    } else if (message instanceof ToCoordinator.Installed ack) {
      operator.oracle.tell(invariant -> invariant.onAcked(ack.attempt(), ack.task()));
      moments.reach(Moment.ACK, operator, ack.attempt(), () -> "task " + ack.task());
    } else if (message instanceof ToCoordinator.Heartbeat
        && ++heartbeats > MAX_HEARTBEATS_BETWEEN_BEATS) {
      world
          .stage
          .verdict()
          .broken(
              Promise.MIGRATIONS_END, life + " and the coordinator answer each other without end");
    }
  }

  private void beat() {
    heartbeats = 0;
    channels.values().forEach(channel -> channel.follower().heartbeat());
  }

  private void join(Operator operator) {
    Map<Integer, Sender> senders = new TreeMap<>();
    Map<Integer, Task> tasks = new TreeMap<>();
    for (int index = 0; index < operator.spec.senders(); index++) {
      Executor executor = executors.get(world.workers.executorOfSender(operator, index));
      if (executor != null) {
        executor.sender = new Sender(world, this, executor, operator, index);
        senders.put(index, executor.sender);
      }
    }
    for (int index = 0; index < operator.spec.tasks(); index++) {
      Executor executor = executors.get(world.workers.executorOfTask(operator, index));
      if (executor != null) {
        executor.task = new Task(world, this, executor, operator, index);
        tasks.put(index, executor.task);
      }
    }
    Parties parties =
        new Parties(List.copyOf(senders.keySet()), List.copyOf(tasks.keySet()), false);
    if (parties.count() > 0) {
      Follower follower =
          new Follower(
              operator.spec,
              parties,
              new Delivery(senders, tasks),
              message -> send(operator, message));
      channels.put(operator.address, new Channel(follower, new Reassembly<>(Directive.class)));
    }
  }

  private record Delivery(Map<Integer, Sender> senders, Map<Integer, Task> tasks)
      implements Follower.Local {
    @Override
    public void toSender(int sender, Order order) {
      requireNonNull(senders.get(sender)).post(order);
    }

    @Override
    public void toTask(int task, Order order) {
      requireNonNull(tasks.get(task)).post(order);
    }

    @Override
    public void wake(int stormTask) {
      throw new IllegalStateException("no simulated executor asks to be woken");
    }
  }
}
