package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.PostStop;
import akka.actor.typed.Terminated;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.serialization.Serialization;
import akka.serialization.SerializationExtension;
import io.evenkeel.protocol.internal.message.CoordinatorDirective;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.wire.WireCodec;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.List;
import java.util.function.Consumer;

/**
 * Plays a worker to a real coordinator until that has read and written the real journal. A node
 * that has done so takes over from a dead one without first loading Slick and compiling queries.
 */
public final class CoordinatorRehearsal {
  private static final WorkerRoles ALL = new WorkerRoles(List.of(0), List.of(0, 1), false);

  private final ActorContext<Frame> context;
  private final OperatorSpec spec;
  private final ActorRef<CoordinatorCommand> coordinator;
  private final FragmentAssembler<CoordinatorDirective> directives =
      new FragmentAssembler<>(CoordinatorDirective.class);
  private long messages;
  private boolean written;

  private CoordinatorRehearsal(ActorContext<Frame> context, OperatorId id) {
    this.context = context;
    this.spec = new OperatorSpec(id, 2, 1, OperatorSettings.DEFAULTS);
    CoordinatorEnvironment wiring =
        new CoordinatorEnvironment(
            TimeSource.SYSTEM, context.getSystem().ignoreRef(), status -> {});
    this.coordinator = context.spawnAnonymous(Coordinator.create(id.address(), wiring));
  }

  /**
   * The caller deletes the made-up operator's journal afterwards.
   *
   * @param ended told, when the coordinator has stopped, whether the journal worked
   */
  public static Behavior<Frame> create(OperatorId id, Consumer<Boolean> ended) {
    return Behaviors.setup(context -> new CoordinatorRehearsal(context, id).playing(ended));
  }

  private Behavior<Frame> playing(Consumer<Boolean> ended) {
    context.watch(coordinator);
    heartbeat(0);
    return Behaviors.receive(Frame.class)
        .onMessage(Frame.class, this::onFrame)
        .onSignal(Terminated.class, stopped -> Behaviors.stopped())
        .onSignal(
            PostStop.class,
            stopped -> {
              ended.accept(written);
              return Behaviors.same();
            })
        .build();
  }

  private Behavior<Frame> onFrame(Frame frame) {
    CoordinatorDirective directive = directives.add(frame.fragment()).orElseThrow();
    if (!(directive.message() instanceof ToWorker.Announce)) {
      written = true;
      return Behaviors.stopped();
    }
    heartbeat(directive.term());
    return Behaviors.same();
  }

  private void heartbeat(long term) {
    ToCoordinator beat = new ToCoordinator.Heartbeat(spec, ALL, term, null, WireCodec.VERSION);
    for (Fragment fragment : Fragment.cut(++messages, beat)) {
      Frame frame = new Frame(spec.id().address(), 1, fragment);
      coordinator.tell(
          asFromAnotherNode(new CoordinatorCommand.FromWorker(frame, context.getSelf())));
    }
  }

  private CoordinatorCommand asFromAnotherNode(CoordinatorCommand.FromWorker command) {
    Serialization codec = SerializationExtension.get(context.getSystem());
    return codec
        .deserialize(codec.serialize(command).get(), CoordinatorCommand.FromWorker.class)
        .get();
  }
}
