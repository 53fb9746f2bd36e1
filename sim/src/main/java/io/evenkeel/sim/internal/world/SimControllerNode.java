package io.evenkeel.sim.internal.world;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ChildFailed;
import akka.actor.typed.Terminated;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import io.evenkeel.controller.internal.coordinator.Coordinator;
import io.evenkeel.controller.internal.coordinator.CoordinatorCommand;
import io.evenkeel.controller.internal.coordinator.CoordinatorEnvironment;
import io.evenkeel.controller.internal.planning.PlannerActor;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.sim.internal.engine.SimJournal;
import io.evenkeel.sim.internal.scenario.CountedEvent;
import io.evenkeel.sim.internal.scenario.ProtocolStep;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A controller node. As sharding does, it starts an operator's coordinator or planner when a
 * message comes for one that is not running.
 */
final class SimControllerNode {
  private final Simulation world;
  private final ActorRef<Job> self;
  private final Map<SimOperator, ActorRef<CoordinatorCommand>> coordinators = new HashMap<>();
  private final Map<SimOperator, ActorRef<PlannerActor.Ask>> planners = new HashMap<>();
  private @Nullable ActorRef<Frame> link;
  private boolean running = true;

  private interface Job {
    void run(ActorContext<Job> context);
  }

  SimControllerNode(Simulation world) {
    this.world = world;
    this.self =
        world.rig.spawn(
            Behaviors.<Job>receive(
                (context, job) -> {
                  job.run(context);
                  return running ? Behaviors.same() : Behaviors.stopped();
                },
                (context, signal) -> {
                  if (signal instanceof Terminated ended) {
                    onEnded(ended);
                  }
                  return Behaviors.same();
                }));
  }

  void onFrame(SimOperator operator, Frame frame) {
    self.tell(
        context ->
            coordinator(operator, context)
                .tell(new CoordinatorCommand.FromWorker(frame, link(context))));
  }

  void tell(SimOperator operator, CoordinatorCommand command) {
    self.tell(context -> coordinator(operator, context).tell(command));
  }

  void crashPlanners() {
    self.tell(
        context -> {
          planners.values().forEach(context::stop);
          planners.clear();
        });
  }

  void crash() {
    running = false;
    self.tell(context -> {});
  }

  private void onEnded(Terminated ended) {
    coordinators.values().removeIf(one -> one.path().equals(ended.getRef().path()));
    Throwable cause = ended instanceof ChildFailed failed ? failed.getCause() : null;
    while (cause != null && cause.getCause() != null) {
      cause = cause.getCause();
    }
    if (cause != null && !(cause instanceof SimJournal.Failure)) {
      world.stage.verdict().thrown(cause);
    }
    world
        .stage
        .trace()
        .note("a coordinator stops" + (cause == null ? "" : ": " + cause.getMessage()));
  }

  private ActorRef<CoordinatorCommand> coordinator(
      SimOperator operator, ActorContext<Job> context) {
    return coordinators.computeIfAbsent(
        operator,
        absent -> {
          ActorRef<PlannerActor.Ask> planner = relay(context, ask -> onAsk(operator, ask));
          CoordinatorEnvironment wiring =
              new CoordinatorEnvironment(
                  world.stage.clock(),
                  planner,
                  status ->
                      world.operatorAt(status.id().address()).scaling =
                          status.work().scalingTo() != null);
          ActorRef<CoordinatorCommand> started =
              context.spawnAnonymous(Coordinator.create(operator.address, wiring));
          context.watch(started);
          return started;
        });
  }

  private void onAsk(SimOperator operator, PlannerActor.Ask ask) {
    if (ask.fragment().bytes().length == 0) {
      // Only to start the planner, which here starts at once.
      return;
    }
    world
        .stage
        .moments()
        .reach(ProtocolStep.PLAN, operator, ask.fragment().message(), () -> "the planner is asked");
    world.controllers.toPlanner(() -> self.tell(context -> planner(operator, context).tell(ask)));
  }

  private ActorRef<PlannerActor.Ask> planner(SimOperator operator, ActorContext<Job> context) {
    world.stage.counts().add(CountedEvent.PLANS);
    return planners.computeIfAbsent(
        operator, absent -> context.spawnAnonymous(PlannerActor.create()));
  }

  private ActorRef<Frame> link(ActorContext<Job> context) {
    if (link == null) {
      link = relay(context, new WorkerBoundLink(world)::onFrame);
    }
    return link;
  }

  private <T> ActorRef<T> relay(ActorContext<Job> context, Consumer<T> receiver) {
    return context.spawnAnonymous(
        Behaviors.<T>receiveMessage(
            message -> {
              if (running) {
                world.guarded(() -> receiver.accept(message));
              }
              return Behaviors.same();
            }));
  }
}
