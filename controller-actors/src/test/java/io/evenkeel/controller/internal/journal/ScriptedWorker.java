package io.evenkeel.controller.internal.journal;

import static org.awaitility.Awaitility.await;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Props;
import akka.actor.typed.javadsl.Behaviors;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.controller.internal.node.ControllerNode;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.Instruction;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.worker.CoordinatorFollower;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A worker with no keys, that has the real follower and does at once whatever it is told to. */
final class ScriptedWorker implements CoordinatorFollower.Local, AutoCloseable {
  static final int TASKS = 3;
  static final OperatorId ID = new OperatorId("topology", "operator", "run");

  private static final OperatorSpec SPEC =
      new OperatorSpec(
          ID,
          TASKS,
          1,
          new OperatorSettings(
              PlanSettings.DEFAULTS, 1000, false, new MigrationLimits(60_000, 1, 1, 1)));

  private final ControllerNode node;
  private final ActorRef<Frame> link;
  private final CoordinatorFollower follower;
  private final long incarnation = System.nanoTime();

  volatile Routing routing;
  volatile boolean stalled;
  volatile boolean paused;

  ScriptedWorker(ControllerNode node) {
    this.node = node;
    this.follower =
        new CoordinatorFollower(
            SPEC, new WorkerRoles(List.of(0), List.of(0, 1, 2), false), this, this::say);
    FragmentAssembler<CoordinatorDirective> directives =
        new FragmentAssembler<>(CoordinatorDirective.class);
    this.link =
        node.system()
            .systemActorOf(
                Behaviors.<Frame>receiveMessage(
                    frame -> {
                      synchronized (follower) {
                        directives.add(frame.fragment()).ifPresent(follower::onDirective);
                      }
                      return Behaviors.same();
                    }),
                "link",
                Props.empty());
    until(() -> routing != null);
  }

  /** Moves a key one task past its home, and waits for the commit. */
  void moveAway(Object key) {
    long epoch = routing.epoch();
    begin(key);
    until(() -> routing.epoch() > epoch);
  }

  void begin(Object key) {
    node.actors().move(ID, List.of(away(key))).toCompletableFuture().join();
  }

  /** Asks for the status many times, right behind a command that makes the coordinator write. */
  List<CompletableFuture<OperatorStatus>> moveAndAsk(Object key, int times) {
    node.actors().move(ID, List.of(away(key)));
    return Stream.generate(() -> node.actors().status(ID).toCompletableFuture())
        .limit(times)
        .toList();
  }

  static TableEntry away(Object key) {
    return new TableEntry(Key.of(key), (Routing.initial(TASKS).taskOf(Key.of(key)) + 1) % TASKS);
  }

  OperatorStatus status() {
    return node.actors().status(ID).toCompletableFuture().join();
  }

  void until(Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofMinutes(1))
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .until(
            () -> {
              synchronized (follower) {
                follower.heartbeat();
              }
              return condition.call();
            });
  }

  @Override
  public void toSender(int sender, Instruction instruction) {
    if (instruction instanceof Instruction.Pause) {
      paused = true;
    } else if (instruction instanceof Instruction.Settle settle) {
      paused = false;
      routing = settle.routing();
    }
  }

  @Override
  public void toTask(int task, Instruction instruction) {
    if (instruction instanceof Instruction.Begin begin) {
      say(new ToCoordinator.Copied(begin.batch().attempt(), task));
    } else if (instruction instanceof Instruction.Pause pause && !stalled) {
      say(new ToCoordinator.Frozen(pause.begin().batch().attempt(), task));
      say(new ToCoordinator.Ack(pause.begin().batch().attempt(), task, 1, 8));
    }
  }

  @Override
  public void close() {
    node.close();
  }

  private void say(ToCoordinator message) {
    Frame frame = new Frame(ID.address(), incarnation, Fragment.cut(0, message).get(0));
    node.actors().coordinator(ID.address()).tell(new CoordinatorCommand.FromWorker(frame, link));
  }
}
