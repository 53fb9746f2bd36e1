package io.evenkeel.controller.internal.coordinator;

import akka.Done;
import akka.actor.typed.ActorRef;
import akka.pattern.StatusReply;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import java.util.List;

/** What a {@link Coordinator} is told. */
public sealed interface CoordinatorCommand extends CborMessage {

  /** A frame that came in over a worker's link, and the way back. */
  record FromWorker(Frame frame, ActorRef<Frame> link) implements CoordinatorCommand {}

  record GetStatus(ActorRef<StatusReply<OperatorStatus>> replyTo) implements CoordinatorCommand {}

  /** Plans after the next interval, whatever the imbalance. */
  record Rebalance(ActorRef<StatusReply<Done>> replyTo) implements CoordinatorCommand {}

  /** Puts keys on the given tasks, in one batch, once the batches before it have run. */
  record Move(List<TableEntry> places, ActorRef<StatusReply<Done>> replyTo)
      implements CoordinatorCommand {}

  record FromPlanner(Fragment fragment) implements CoordinatorCommand {}

  record FromSession(MigrationSession.Request request) implements CoordinatorCommand {}

  record SessionEnded() implements CoordinatorCommand {}

  /** Lets the next command through the {@link Turnstile}. */
  record Next() implements CoordinatorCommand {}

  record Tick() implements CoordinatorCommand {}
}
