package io.evenkeel.controller.internal;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.pubsub.Topic;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.worker.Ticker;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Knows the topologies and their operators. Each node has one, fed by every coordinator in the
 * cluster, so any node can answer and none is missed when it goes.
 */
public final class Controller {
  /** An operator with no word for this long is no longer listed. */
  private static final long FORGET_MILLIS = 60_000;

  /** What a controller is told. */
  public sealed interface Command extends CborMessage {}

  /** Lists each operator's newest submission, by name. */
  public record ListOperators(ActorRef<Operators> replyTo) implements Command {}

  record Seen(OperatorStatus status) implements Command {}

  public record Operators(List<OperatorStatus> operators) implements CborMessage {}

  private record Sighting(OperatorStatus status, long firstMillis, long lastMillis) {}

  private final Ticker ticker;
  private final Map<OperatorId, Sighting> sightings = new HashMap<>();

  private Controller(Ticker ticker) {
    this.ticker = ticker;
  }

  public static Behavior<Command> create(
      Ticker ticker, ActorRef<Topic.Command<OperatorStatus>> statuses) {
    return Behaviors.setup(
        context -> {
          statuses.tell(Topic.subscribe(context.messageAdapter(OperatorStatus.class, Seen::new)));
          return new Controller(ticker).listening();
        });
  }

  private Behavior<Command> listening() {
    return Behaviors.receive(Command.class)
        .onMessage(Seen.class, this::onSeen)
        .onMessage(ListOperators.class, this::onListOperators)
        .build();
  }

  private Behavior<Command> onSeen(Seen seen) {
    long now = ticker.millis();
    Sighting before = sightings.get(seen.status().id());
    if (before == null) {
      forgetSilent(now);
    }
    long first = before == null ? now : before.firstMillis();
    sightings.put(seen.status().id(), new Sighting(seen.status(), first, now));
    return Behaviors.same();
  }

  private Behavior<Command> onListOperators(ListOperators query) {
    forgetSilent(ticker.millis());
    Map<String, OperatorStatus> byName = new TreeMap<>();
    sightings.values().stream()
        .sorted(Comparator.comparingLong(Sighting::firstMillis))
        .forEach(sighting -> byName.put(sighting.status().id().toString(), sighting.status()));
    query.replyTo().tell(new Operators(List.copyOf(byName.values())));
    return Behaviors.same();
  }

  private void forgetSilent(long now) {
    sightings.values().removeIf(sighting -> now - sighting.lastMillis() > FORGET_MILLIS);
  }
}
