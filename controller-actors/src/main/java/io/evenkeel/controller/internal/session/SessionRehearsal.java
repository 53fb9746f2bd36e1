package io.evenkeel.controller.internal.session;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.List;

/**
 * Plays coordinator and workers to a few sessions, so that the first real one does not wait for
 * classes to load. It touches no journal and no worker.
 */
public final class SessionRehearsal {
  private static final int SESSIONS = 20;
  private static final OperatorSpec SPEC =
      new OperatorSpec(new OperatorId("", "", ""), 2, 1, OperatorSettings.DEFAULTS);
  private static final WorkerRoles ALL = new WorkerRoles(List.of(0), List.of(0, 1), false);
  private static final Attempt ATTEMPT = new Attempt(0, 1);
  private static final Batch BATCH =
      new Batch(ATTEMPT, List.of(), List.of(new BucketMove(0, 0, 1)), null);

  private SessionRehearsal() {}

  public static Behavior<MigrationSession.Request> create() {
    return playing(SESSIONS);
  }

  private static Behavior<MigrationSession.Request> playing(int left) {
    return left == 0
        ? Behaviors.stopped()
        : Behaviors.setup(
            context -> {
              ActorRef<MigrationSession.Command> session =
                  context.spawnAnonymous(
                      MigrationSession.create(BATCH, SPEC, TimeSource.SYSTEM, context.getSelf()));
              List.of(
                      new MigrationSession.Following(ALL),
                      new MigrationSession.Heard(new ToCoordinator.Copied(ATTEMPT, 1)),
                      new MigrationSession.Confirmed(),
                      new MigrationSession.Heard(new ToCoordinator.Frozen(ATTEMPT, 0)),
                      new MigrationSession.Heard(new ToCoordinator.Ack(ATTEMPT, 1, 0, 0)),
                      new MigrationSession.Decided(true),
                      new MigrationSession.Settled(ALL))
                  .forEach(session::tell);
              return Behaviors.receiveMessage(
                  request ->
                      request instanceof MigrationSession.Commit
                          ? playing(left - 1)
                          : Behaviors.same());
            });
  }
}
