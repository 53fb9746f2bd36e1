package io.evenkeel.controller.internal.cluster;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.pubsub.Topic;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.controller.internal.coordinator.OperatorStatus;
import io.evenkeel.protocol.internal.message.OperatorId;
import io.evenkeel.protocol.internal.worker.TimeSource;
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
  /** Coordinators speak every second for as long as they hear from a worker. */
  private static final long SILENT_MILLIS = 5_000;

  /** An operator with no word for this long is no longer listed. */
  private static final long FORGET_MILLIS = 60_000;

  /** What a controller is told. */
  public sealed interface Command extends CborMessage {}

  /** Lists each operator's newest submission, by name. */
  public record ListOperators(ActorRef<Operators> replyTo) implements Command {}

  public record GetSeries(OperatorId id, ActorRef<Samples> replyTo) implements Command {}

  record Seen(OperatorStatus status) implements Command {}

  public record Operators(List<Listed> operators) implements CborMessage {}

  /** An operator's last word, and whether that is recent. */
  public record Listed(OperatorStatus status, boolean connected) {}

  /** Oldest first. */
  public record Samples(List<TrafficSeries.Sample> samples) implements CborMessage {}

  private record Sighting(
      OperatorStatus status, TrafficSeries series, long firstMillis, long lastMillis) {
    boolean connected(long nowMillis) {
      return nowMillis - lastMillis <= SILENT_MILLIS;
    }
  }

  private final TimeSource ticker;
  private final Map<OperatorId, Sighting> sightings = new HashMap<>();

  private Controller(TimeSource ticker) {
    this.ticker = ticker;
  }

  public static Behavior<Command> create(
      TimeSource ticker, ActorRef<Topic.Command<OperatorStatus>> statuses) {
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
        .onMessage(GetSeries.class, this::onGetSeries)
        .build();
  }

  private Behavior<Command> onSeen(Seen seen) {
    long now = ticker.millis();
    Sighting before = sightings.get(seen.status().id());
    if (before == null) {
      forgetSilent(now);
    }
    TrafficSeries series = before == null ? new TrafficSeries() : before.series();
    series.add(seen.status().traffic());
    long first = before == null ? now : before.firstMillis();
    sightings.put(seen.status().id(), new Sighting(seen.status(), series, first, now));
    return Behaviors.same();
  }

  private Behavior<Command> onListOperators(ListOperators query) {
    long now = ticker.millis();
    forgetSilent(now);
    Map<String, Listed> byName = new TreeMap<>();
    sightings.values().stream()
        .sorted(
            Comparator.<Sighting, Boolean>comparing(seen -> seen.connected(now))
                .thenComparingLong(Sighting::firstMillis))
        .map(seen -> new Listed(seen.status(), seen.connected(now)))
        .forEach(listed -> byName.put(listed.status().id().toString(), listed));
    query.replyTo().tell(new Operators(List.copyOf(byName.values())));
    return Behaviors.same();
  }

  private Behavior<Command> onGetSeries(GetSeries query) {
    Sighting sighting = sightings.get(query.id());
    query.replyTo().tell(new Samples(sighting == null ? List.of() : sighting.series().samples()));
    return Behaviors.same();
  }

  private void forgetSilent(long now) {
    sightings.values().removeIf(sighting -> now - sighting.lastMillis() > FORGET_MILLIS);
  }
}
