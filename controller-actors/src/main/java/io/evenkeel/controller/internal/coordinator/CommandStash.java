package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.BehaviorInterceptor;
import akka.actor.typed.TypedActorContext;
import akka.actor.typed.javadsl.Behaviors;
import java.util.ArrayDeque;
import java.util.Queue;

/**
 * Queues a coordinator's commands while it recovers or writes, in place of Akka's own stash. That
 * one empties by recursion, so a few hundred waiting frames overflow the stack and end the JVM; and
 * when full it would drop a session's proposal, which nobody repeats.
 */
final class CommandStash extends BehaviorInterceptor<CoordinatorCommand, CoordinatorCommand> {
  /** Beyond this many waiting commands, frames are dropped. Workers repeat what matters. */
  private static final int MAX_WAITING = 4096;

  /**
   * The limit before a term, which needs only one heartbeat. When all operators come to a node at
   * once their journals are slow, and decoding the stale reports of those seconds would add to
   * that.
   */
  private static final int MAX_BEFORE_TERM = 64;

  private final ActorRef<CoordinatorCommand> self;
  private final Queue<CoordinatorCommand> waiting = new ArrayDeque<>();
  private int limit = MAX_BEFORE_TERM;
  private boolean open;
  private boolean nudged;

  CommandStash(ActorRef<CoordinatorCommand> self) {
    super(CoordinatorCommand.class);
    this.self = self;
  }

  void onTermBegun() {
    limit = MAX_WAITING;
  }

  void close() {
    open = false;
  }

  void open() {
    open = true;
    nudge();
  }

  @Override
  public Behavior<CoordinatorCommand> aroundReceive(
      TypedActorContext<CoordinatorCommand> context,
      CoordinatorCommand command,
      ReceiveTarget<CoordinatorCommand> target) {
    if (command instanceof CoordinatorCommand.Next) {
      nudged = false;
    } else if (waiting.size() < limit || !(command instanceof CoordinatorCommand.FromWorker)) {
      waiting.add(command);
    }
    if (!open || waiting.isEmpty()) {
      return Behaviors.same();
    }
    Behavior<CoordinatorCommand> next = target.apply(context, waiting.remove());
    nudge();
    return next;
  }

  private void nudge() {
    if (open && !nudged && !waiting.isEmpty()) {
      nudged = true;
      self.tell(new CoordinatorCommand.Next());
    }
  }
}
