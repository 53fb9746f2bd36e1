package io.evenkeel.sim.internal.world;

import static java.util.Objects.requireNonNull;

import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import io.evenkeel.sim.internal.check.ProtocolPromise;
import io.evenkeel.sim.internal.check.WorkerIncarnation;
import io.evenkeel.sim.internal.engine.VirtualClock;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import io.evenkeel.sim.internal.storm.AckerExecutor;
import io.evenkeel.sim.internal.storm.WorkerTransfer;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * One incarnation of a worker: its executors, and a real {@link CoordinatorFollower} for each
 * operator.
 */
final class SimWorker {
  private static final int MAX_CONNECT_MILLIS = 100;

  /** Answers that provoke each other would otherwise keep a run busy for hours. */
  private static final int MAX_HEARTBEATS_BETWEEN_BEATS = 500;

  final WorkerIncarnation life;
  final int generation;
  final AckerExecutor acker;
  private final Simulation world;
  private final long incarnation;
  private final WorkerTransfer transfer;
  private final Map<Integer, SimExecutor> executors = new TreeMap<>();
  private final Map<String, Channel> channels = new TreeMap<>();
  private long messages;
  private int heartbeats;

  private record Channel(
      CoordinatorFollower follower, FragmentAssembler<CoordinatorDirective> directives) {}

  SimWorker(
      Simulation world,
      WorkerIncarnation life,
      int generation,
      long incarnation,
      SplittableRandom random) {
    this.world = world;
    this.life = life;
    this.generation = generation;
    this.incarnation = incarnation;
    this.transfer = new WorkerTransfer(world.workers.storm, life::running, random);
    this.acker = new AckerExecutor(transfer);
  }

  void start(SplittableRandom random) {
    SimStormCluster workers = world.workers;
    for (int id = life.slot(); id < workers.executors(); id += workers.slots()) {
      executors.put(
          id,
          id < world.stage.setup().senders()
              ? new SimSpout(
                  world.stage,
                  life,
                  transfer,
                  random.split(),
                  world.keys.stream(generation * workers.executors() + id),
                  world.topic)
              : new SimBolt(world.stage, transfer, random.split()));
    }
    world.operators.forEach(this::join);

    VirtualClock clock = world.stage.clock();
    clock.after(
        random.nextInt(MAX_CONNECT_MILLIS),
        () -> {
          beat();
          clock.every(CoordinatorFollower.HEARTBEAT_MILLIS, life::running, this::beat);
        });
  }

  SimExecutor executor(int id) {
    return requireNonNull(executors.get(id));
  }

  Collection<SimExecutor> executors() {
    return executors.values();
  }

  void onFrame(Frame frame) {
    Channel channel = requireNonNull(channels.get(frame.operator()));
    if (life.running()) {
      channel.directives().add(frame.fragment()).ifPresent(channel.follower()::onDirective);
    }
  }

  void send(SimOperator operator, ToCoordinator message) {
    if (!life.running()) {
      return;
    }
    notice(operator, message);
    List<Frame> frames =
        Fragment.cut(++messages, message).stream()
            .map(fragment -> new Frame(operator.address, incarnation, fragment))
            .toList();
    world.network.carry(
        new SimNetwork.Lane(life, true),
        message,
        frames,
        frame -> world.controllers.onFrame(life.slot(), operator, frame));
  }

  private void notice(SimOperator operator, ToCoordinator message) {
    StepNotifier moments = world.stage.moments();
    if (message instanceof ToCoordinator.Heartbeat beat && beat.standing() != null) {
      WorkerProgress standing = beat.standing();
      if (!standing.hasSettled(standing.attempt())) {
        operator.oracle.tell(invariant -> invariant.onFollowing(life, standing.attempt()));
      }
    }
    if (message instanceof ToCoordinator.Copied copied) {
      moments.reach(ProtocolStep.COPIED, operator, copied.attempt(), () -> "task " + copied.task());
    } else if (message instanceof ToCoordinator.Ack ack) {
      operator.oracle.tell(invariant -> invariant.onAcked(ack.attempt(), ack.task()));
      moments.reach(ProtocolStep.ACK, operator, ack.attempt(), () -> "task " + ack.task());
    } else if (message instanceof ToCoordinator.Heartbeat
        && ++heartbeats > MAX_HEARTBEATS_BETWEEN_BEATS) {
      world
          .stage
          .verdict()
          .broken(
              ProtocolPromise.MIGRATIONS_END,
              life + " and the coordinator answer each other without end");
    }
  }

  private void beat() {
    heartbeats = 0;
    channels.values().forEach(channel -> channel.follower().heartbeat());
  }

  private void join(SimOperator operator) {
    IntUnaryOperator ofSender = index -> world.workers.executorOfSender(operator, index);
    IntUnaryOperator ofTask = index -> world.workers.executorOfTask(operator, index);
    WorkerRoles parties =
        new WorkerRoles(
            hosted(operator.spec.senders(), ofSender),
            hosted(operator.spec.tasks(), ofTask),
            false);
    SimFlags flags = new SimFlags(world, this, operator, parties);
    Map<Integer, SimSender> senders = new TreeMap<>();
    for (int index : parties.senders()) {
      SimExecutor executor = executor(ofSender.applyAsInt(index));
      executor.sender = new SimSender(world, this, executor, flags, operator, index);
      senders.put(index, executor.sender);
    }
    Map<Integer, SimTask> tasks = new TreeMap<>();
    for (int index : parties.tasks()) {
      SimBolt bolt = (SimBolt) executor(ofTask.applyAsInt(index));
      bolt.task = new SimTask(world, this, bolt, flags, operator, index);
      tasks.put(index, bolt.task);
    }
    if (parties.count() > 0) {
      CoordinatorFollower follower =
          new CoordinatorFollower(
              operator.spec,
              parties,
              new Delivery(senders, tasks, flags),
              message -> send(operator, message));
      channels.put(
          operator.address,
          new Channel(follower, new FragmentAssembler<>(CoordinatorDirective.class)));
    }
  }

  /** Those of so many senders or tasks whose executors are here. */
  private List<Integer> hosted(int count, IntUnaryOperator executorOf) {
    return IntStream.range(0, count)
        .filter(index -> executors.containsKey(executorOf.applyAsInt(index)))
        .boxed()
        .toList();
  }

  private record Delivery(
      Map<Integer, SimSender> senders, Map<Integer, SimTask> tasks, SimFlags flags)
      implements CoordinatorFollower.Local {
    @Override
    public void onRouting(Routing routing) {
      flags.known.onRouting(routing);
    }

    @Override
    public void toSender(int sender, Instruction instruction) {
      requireNonNull(senders.get(sender)).post(instruction);
    }

    @Override
    public void toTask(int task, Instruction instruction) {
      requireNonNull(tasks.get(task)).post(instruction);
    }
  }
}
