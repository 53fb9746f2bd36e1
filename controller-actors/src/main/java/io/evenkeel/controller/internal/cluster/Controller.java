package io.evenkeel.controller.internal.cluster;

import static java.util.Objects.requireNonNull;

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
import org.jspecify.annotations.Nullable;

/**
 * Knows the topologies and their operators. Each node has one, fed by every coordinator in the
 * cluster, so any node can answer and none is missed when it goes.
 */
public final class Controller {
  /** Coordinators speak every second for as long as they hear from a worker, and so do links. */
  private static final long SILENT_MILLIS = 5_000;

  /** An operator with no word from either for this long is no longer listed. */
  private static final long FORGET_MILLIS = 60_000;

  private static final long STARTS_WITHIN_MILLIS = 3_000;
  private static final int ADDRESSES_IN_A_MESSAGE = 1024;

  /** What a controller is told. */
  public sealed interface Command extends CborMessage {}

  /** Lists each operator's newest submission, by name. */
  public record ListOperators(ActorRef<Operators> replyTo) implements Command {}

  public record GetSeries(OperatorId id, ActorRef<Samples> replyTo) implements Command {}

  record Seen(OperatorStatus status) implements Command {}

  /** This node's links have had frames for the coordinators at these addresses. */
  record HeardHere(List<String> addresses) implements Command {}

  /** The same, as all nodes are told. */
  record Heard(List<String> addresses) implements Command {}

  /**
   * All that are known.
   *
   * @param unlisted the operators whose workers are heard, but whose coordinators never have been
   */
  public record Operators(List<Listed> operators, int unlisted) implements CborMessage {}

  /**
   * An operator's last word.
   *
   * @param connected whether that is recent
   * @param stalled whether it is not, though the operator's workers are heard
   */
  public record Listed(OperatorStatus status, boolean connected, boolean stalled, long ageMillis) {
    public boolean running() {
      return connected || stalled;
    }
  }

  /** Oldest first. */
  public record Samples(List<TrafficSeries.Sample> samples) implements CborMessage {}

  private record Sighting(
      String address,
      OperatorStatus status,
      TrafficSeries series,
      long firstMillis,
      long lastMillis) {}

  /** A stretch of time in which an operator's workers were heard. */
  private record Contact(long firstMillis, long lastMillis) {}

  private final TimeSource ticker;
  private final ActorRef<Topic.Command<Heard>> links;
  private final Map<OperatorId, Sighting> sightings = new HashMap<>();
  private final Map<String, Contact> contacts = new HashMap<>();

  private Controller(TimeSource ticker, ActorRef<Topic.Command<Heard>> links) {
    this.ticker = ticker;
    this.links = links;
  }

  public static Behavior<Command> create(
      TimeSource ticker, ActorRef<Topic.Command<OperatorStatus>> statuses) {
    return Behaviors.setup(
        context -> {
          statuses.tell(Topic.subscribe(context.messageAdapter(OperatorStatus.class, Seen::new)));
          ActorRef<Topic.Command<Heard>> links =
              context.spawn(Topic.create(Heard.class, "links"), "links");
          links.tell(Topic.subscribe(context.getSelf().narrow()));
          return new Controller(ticker, links).listening();
        });
  }

  private Behavior<Command> listening() {
    return Behaviors.receive(Command.class)
        .onMessage(Seen.class, this::onSeen)
        .onMessage(HeardHere.class, this::onHeardHere)
        .onMessage(Heard.class, this::onHeard)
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
    String address = before == null ? seen.status().id().address() : before.address();
    sightings.put(seen.status().id(), new Sighting(address, seen.status(), series, first, now));
    return Behaviors.same();
  }

  private Behavior<Command> onHeardHere(HeardHere heard) {
    List<String> all = heard.addresses();
    for (int from = 0; from < all.size(); from += ADDRESSES_IN_A_MESSAGE) {
      int to = Math.min(all.size(), from + ADDRESSES_IN_A_MESSAGE);
      links.tell(Topic.publish(new Heard(List.copyOf(all.subList(from, to)))));
    }
    return Behaviors.same();
  }

  private Behavior<Command> onHeard(Heard heard) {
    long now = ticker.millis();
    forgetSilent(now);
    for (String address : heard.addresses()) {
      Contact before = contacts.get(address);
      boolean lasting = before != null && now - before.lastMillis() <= SILENT_MILLIS;
      contacts.put(address, new Contact(lasting ? requireNonNull(before).firstMillis() : now, now));
    }
    return Behaviors.same();
  }

  private Behavior<Command> onListOperators(ListOperators query) {
    long now = ticker.millis();
    forgetSilent(now);
    Map<String, Listed> byName = new TreeMap<>();
    sightings.values().stream()
        .sorted(
            Comparator.<Sighting, Boolean>comparing(seen -> listed(seen, now).running())
                .thenComparingLong(Sighting::firstMillis))
        .map(seen -> listed(seen, now))
        .forEach(listed -> byName.put(listed.status().id().toString(), listed));
    query.replyTo().tell(new Operators(List.copyOf(byName.values()), unlisted(now)));
    return Behaviors.same();
  }

  private Behavior<Command> onGetSeries(GetSeries query) {
    Sighting sighting = sightings.get(query.id());
    query.replyTo().tell(new Samples(sighting == null ? List.of() : sighting.series().samples()));
    return Behaviors.same();
  }

  private Listed listed(Sighting seen, long now) {
    long age = now - seen.lastMillis();
    boolean connected = age <= SILENT_MILLIS;
    return new Listed(
        seen.status(),
        connected,
        !connected && awaitsCoordinator(contacts.get(seen.address()), now),
        age);
  }

  private int unlisted(long now) {
    Map<String, Contact> others = new HashMap<>(contacts);
    sightings.values().forEach(seen -> others.remove(seen.address()));
    return (int)
        others.values().stream().filter(contact -> awaitsCoordinator(contact, now)).count();
  }

  /** Whether workers are heard, and have been for longer than a coordinator takes to answer. */
  private static boolean awaitsCoordinator(@Nullable Contact contact, long now) {
    return contact != null
        && now - contact.lastMillis() <= SILENT_MILLIS
        && contact.lastMillis() - contact.firstMillis() >= STARTS_WITHIN_MILLIS;
  }

  private void forgetSilent(long now) {
    contacts.values().removeIf(contact -> now - contact.lastMillis() > FORGET_MILLIS);
    sightings
        .values()
        .removeIf(
            seen ->
                now - seen.lastMillis() > FORGET_MILLIS && !contacts.containsKey(seen.address()));
  }
}
