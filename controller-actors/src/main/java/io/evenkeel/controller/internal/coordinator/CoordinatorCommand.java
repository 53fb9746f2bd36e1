package io.evenkeel.controller.internal.coordinator;

import akka.Done;
import akka.actor.typed.ActorRef;
import akka.pattern.StatusReply;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.controller.internal.journal.MigrationRecord;
import io.evenkeel.controller.internal.planning.Preview;
import io.evenkeel.controller.internal.session.MigrationSession;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.TableEntry;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import java.util.List;

/** What a {@link Coordinator} is told. */
public sealed interface CoordinatorCommand extends CborMessage {

  /** A frame that came in over a worker's link, and the way back. */
  record FromWorker(Frame frame, ActorRef<Frame> link) implements CoordinatorCommand {}

  /** A user's question or wish. An error in reply is a refusal, in words for that user. */
  sealed interface UserRequest<T> extends CoordinatorCommand {
    ActorRef<StatusReply<T>> replyTo();
  }

  record GetStatus(ActorRef<StatusReply<OperatorStatus>> replyTo)
      implements UserRequest<OperatorStatus> {}

  record GetHistory(ActorRef<StatusReply<Past>> replyTo) implements UserRequest<Past> {}

  /** The latest migrations, oldest first. */
  record Past(List<MigrationRecord> migrations) implements CborMessage {}

  record GetTable(int offset, int limit, ActorRef<StatusReply<Places.Page>> replyTo)
      implements UserRequest<Places.Page> {}

  record Locate(Key key, ActorRef<StatusReply<Places.Place>> replyTo)
      implements UserRequest<Places.Place> {}

  /** Plans once, whatever the imbalance. */
  record Rebalance(ActorRef<StatusReply<Done>> replyTo) implements UserRequest<Done> {}

  record PreviewRebalance(ActorRef<StatusReply<Preview>> replyTo) implements UserRequest<Preview> {}

  /** Changes the number of active tasks, once the batch in flight has ended. */
  record Scale(int tasks, ActorRef<StatusReply<Done>> replyTo) implements UserRequest<Done> {}

  record PreviewScale(int tasks, ActorRef<StatusReply<Preview>> replyTo)
      implements UserRequest<Preview> {}

  /** Puts keys on the given tasks, in one batch, once the batches before it have run. */
  record Move(List<TableEntry> places, ActorRef<StatusReply<Done>> replyTo)
      implements UserRequest<Done> {}

  /**
   * Splits a key evenly over the tasks, or joins it if there are none. It waits like a move.
   *
   * @param places keys to move in the same batch, among which it may be
   */
  record SplitKey(
      Key key, List<Integer> tasks, List<TableEntry> places, ActorRef<StatusReply<Done>> replyTo)
      implements UserRequest<Done> {}

  /** Aborts the batch in flight, and drops the rest of its plan or scaling. */
  record Cancel(ActorRef<StatusReply<Done>> replyTo) implements UserRequest<Done> {}

  record Retune(LiveSettings.Change change, ActorRef<StatusReply<Done>> replyTo)
      implements UserRequest<Done> {}

  record FromPlanner(Fragment fragment) implements CoordinatorCommand {}

  record FromSession(MigrationSession.Request request) implements CoordinatorCommand {}

  record SessionEnded() implements CoordinatorCommand {}

  /** Lets the next command through the {@link CommandStash}. */
  record Next() implements CoordinatorCommand {}

  record Tick() implements CoordinatorCommand {}
}
