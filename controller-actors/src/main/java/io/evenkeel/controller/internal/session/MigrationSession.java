package io.evenkeel.controller.internal.session;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.BehaviorBuilder;
import akka.actor.typed.javadsl.Behaviors;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Ack;
import io.evenkeel.protocol.internal.message.ToCoordinator.Copied;
import io.evenkeel.protocol.internal.message.ToCoordinator.Failed;
import io.evenkeel.protocol.internal.message.ToCoordinator.Frozen;
import io.evenkeel.protocol.internal.message.ToCoordinator.Working;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.WorkerRoles;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Runs one batch. It proposes the outcome; its coordinator decides it, by journalling it.
 *
 * <pre>
 * copying    --every sender takes part, every gainer has a copy--&gt; confirming
 * confirming --the journal is there, and still ours--&gt;             pausing
 * pausing    --every loser has frozen its keys--&gt;                  migrating
 * migrating  --every gainer has acked--&gt;                           deciding (proposes the commit)
 * any of those --timeout, a task fails--&gt;                          deciding (proposes the abort)
 * any of those, deciding --Decided--&gt;                              resuming
 * resuming   --all have heard, or timeout--&gt;                       stopped
 * </pre>
 *
 * <p>From the pause to the outcome, the moving keys depend on the coordinator and its journal.
 * Confirming finds an outage that began during the copy, while nobody waits yet.
 */
public final class MigrationSession {
  /** The states that users can see. While it is deciding, the coordinator answers nobody. */
  public enum Phase {
    COPYING,
    PAUSING,
    MIGRATING,
    RESUMING
  }

  /** What a session is told. */
  public sealed interface Command extends CborMessage {}

  /** A worker's message about a migration, which may be an earlier one. */
  public record Heard(ToCoordinator message) implements Command {}

  /** These parties take part in this migration. */
  public record Following(WorkerRoles parties) implements Command {}

  /** The journal has taken a write since the copy. */
  public record Confirmed() implements Command {}

  /** These parties know this migration's outcome. */
  public record Settled(WorkerRoles parties) implements Command {}

  /** The outcome is in the journal. */
  public record Decided(boolean committed) implements Command {}

  record Tick() implements Command {}

  /** What a session asks of its coordinator. */
  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
  @JsonSubTypes({
    @JsonSubTypes.Type(Broadcast.class),
    @JsonSubTypes.Type(Confirm.class),
    @JsonSubTypes.Type(AllPaused.class),
    @JsonSubTypes.Type(Commit.class),
    @JsonSubTypes.Type(Abort.class)
  })
  public sealed interface Request extends CborMessage {}

  public record Broadcast(ToWorker message) implements Request {}

  public record Confirm(Attempt attempt) implements Request {}

  /** Only so that users can see the phase. */
  public record AllPaused() implements Request {}

  public record Commit(Attempt attempt, long keys, long bytes) implements Request {}

  public record Abort(Attempt attempt, String cause) implements Request {}

  private static final String STATE_LATE = "the state for task %s did not arrive in time";

  private final Batch batch;
  private final OperatorSpec spec;
  private final TimeSource ticker;
  private final ActorRef<Request> coordinator;
  private final ProgressTimeout timeout;
  private final Map<Integer, Ack> acks = new HashMap<>();

  private MigrationSession(
      Batch batch, OperatorSpec spec, TimeSource ticker, ActorRef<Request> coordinator) {
    this.batch = batch;
    this.spec = spec;
    this.ticker = ticker;
    this.coordinator = coordinator;
    this.timeout = newTimeout();
  }

  public static Behavior<Command> create(
      Batch batch, OperatorSpec spec, TimeSource ticker, ActorRef<Request> coordinator) {
    return ticking(spec, () -> new MigrationSession(batch, spec, ticker, coordinator).copy());
  }

  /** For workers of protocol 1, which make no copy, and whose senders are the ones to pause. */
  public static Behavior<Command> createPausingSenders(
      Batch batch, OperatorSpec spec, TimeSource ticker, ActorRef<Request> coordinator) {
    return ticking(
        spec,
        () -> {
          MigrationSession session = new MigrationSession(batch, spec, ticker, coordinator);
          return session.pause(session.senders(), "sender");
        });
  }

  private static Behavior<Command> ticking(OperatorSpec spec, Supplier<Behavior<Command>> first) {
    return Behaviors.withTimers(
        timers -> {
          timers.startTimerWithFixedDelay(
              new Tick(), Duration.ofMillis(spec.settings().limits().retryMillis()));
          return first.get();
        });
  }

  private Behavior<Command> copy() {
    coordinator.tell(new Broadcast(new ToWorker.Copy(batch)));
    return copying(new AwaitedReplies(senders(), gainers()));
  }

  /** Losing tasks copy state and go on serving it; waits until each gainer has its copy. */
  private Behavior<Command> copying(AwaitedReplies awaiting) {
    if (awaiting.nobody()) {
      coordinator.tell(new Confirm(batch.attempt()));
      return confirming();
    }
    return undecided(
            new ToWorker.Copy(batch),
            awaiting.complaint("sender %s did not answer in time", STATE_LATE),
            message ->
                message instanceof Copied copied && current(copied.attempt())
                    ? onCopying(awaiting, List.of(), List.of(copied.task()))
                    : Behaviors.same())
        .onMessage(
            Following.class,
            following -> onCopying(awaiting, following.parties().senders(), List.of()))
        .onAnyMessage(other -> Behaviors.same())
        .build();
  }

  /** Waits for the journal to show that it is there. */
  private Behavior<Command> confirming() {
    return undecided(
            new ToWorker.Copy(batch),
            "the journal did not answer in time",
            message -> Behaviors.same())
        .onMessage(Confirmed.class, confirmed -> pause(batch.transfers().keySet(), "task"))
        .onAnyMessage(other -> Behaviors.same())
        .build();
  }

  /** Waits until each of those who must pause the keys has said so. An ack may overtake that. */
  private Behavior<Command> pausing(AwaitedReplies awaiting, String who) {
    if (awaiting.senders().isEmpty()) {
      coordinator.tell(new AllPaused());
      return migrating(awaiting);
    }
    return undecided(
            new ToWorker.Pause(batch),
            awaiting.complaint(who + " %s did not pause in time", STATE_LATE),
            message ->
                pausing(
                    message instanceof Frozen frozen && current(frozen.attempt())
                        ? without(awaiting, List.of(frozen.task()), List.of())
                        : withoutAcked(awaiting, message),
                    who))
        .onAnyMessage(other -> Behaviors.same())
        .build();
  }

  /** Losing tasks ship what has changed; waits for each gaining task's ack. */
  private Behavior<Command> migrating(AwaitedReplies awaiting) {
    if (awaiting.nobody()) {
      return commit();
    }
    return undecided(
            new ToWorker.Pause(batch),
            awaiting.complaint("", STATE_LATE),
            message -> migrating(withoutAcked(awaiting, message)))
        .onAnyMessage(other -> Behaviors.same())
        .build();
  }

  /** Waits for the journal. */
  private Behavior<Command> deciding() {
    return Behaviors.receive(Command.class)
        .onMessage(Decided.class, this::onDecided)
        .onAnyMessage(other -> Behaviors.same())
        .build();
  }

  /** Tells the outcome. A worker that misses it to the end gets it in answer to a heartbeat. */
  private Behavior<Command> resuming(
      ToWorker outcome, AwaitedReplies awaiting, ProgressTimeout left) {
    if (awaiting.nobody()) {
      return Behaviors.stopped();
    }
    return Behaviors.receive(Command.class)
        .onMessage(
            Settled.class,
            settled -> {
              WorkerRoles heard = settled.parties();
              return resuming(outcome, awaiting.without(heard.senders(), heard.tasks()), left);
            })
        .onMessage(Tick.class, tick -> left.exhausted() ? Behaviors.stopped() : repeat(outcome))
        .onAnyMessage(other -> Behaviors.same())
        .build();
  }

  /**
   * What all states before a proposal share. The reminder is the workers' cue to repeat their part.
   */
  private BehaviorBuilder<Command> undecided(
      ToWorker reminder, String complaint, Function<ToCoordinator, Behavior<Command>> onHeard) {
    return Behaviors.receive(Command.class)
        .onMessage(Heard.class, heard -> onHeard(heard.message(), onHeard))
        .onMessage(Decided.class, this::onDecided)
        .onMessage(Tick.class, tick -> timeout.exhausted() ? abort(complaint) : repeat(reminder));
  }

  private Behavior<Command> onHeard(
      ToCoordinator message, Function<ToCoordinator, Behavior<Command>> otherwise) {
    if (message instanceof Failed failed && current(failed.attempt())) {
      return abort("task " + failed.task() + ": " + failed.cause());
    } else if (message instanceof Working working && current(working.attempt())) {
      timeout.progress();
    }
    return otherwise.apply(message);
  }

  private Behavior<Command> onCopying(
      AwaitedReplies awaiting, List<Integer> senders, List<Integer> tasks) {
    return copying(without(awaiting, senders, tasks));
  }

  private Behavior<Command> pause(Set<Integer> pausers, String who) {
    timeout.progress();
    coordinator.tell(new Broadcast(new ToWorker.Pause(batch)));
    return pausing(new AwaitedReplies(pausers, gainers()), who);
  }

  private AwaitedReplies withoutAcked(AwaitedReplies awaiting, ToCoordinator message) {
    if (message instanceof Ack ack
        && current(ack.attempt())
        && awaiting.tasks().contains(ack.task())) {
      acks.put(ack.task(), ack);
      return without(awaiting, List.of(), List.of(ack.task()));
    }
    return awaiting;
  }

  private AwaitedReplies without(
      AwaitedReplies awaiting, List<Integer> senders, List<Integer> tasks) {
    AwaitedReplies rest = awaiting.without(senders, tasks);
    if (!rest.equals(awaiting)) {
      timeout.progress();
    }
    return rest;
  }

  private Behavior<Command> commit() {
    long keys = acks.values().stream().mapToLong(Ack::keys).sum();
    long bytes = acks.values().stream().mapToLong(Ack::bytes).sum();
    coordinator.tell(new Commit(batch.attempt(), keys, bytes));
    return deciding();
  }

  private Behavior<Command> abort(String cause) {
    coordinator.tell(new Abort(batch.attempt(), cause));
    return deciding();
  }

  private Behavior<Command> onDecided(Decided decided) {
    ToWorker outcome =
        decided.committed()
            ? new ToWorker.Resume(batch.attempt())
            : new ToWorker.Abort(batch.attempt());
    coordinator.tell(new Broadcast(outcome));
    Set<Integer> tasks = gainers();
    tasks.addAll(batch.transfers().keySet());
    return resuming(outcome, new AwaitedReplies(senders(), tasks), newTimeout());
  }

  private Behavior<Command> repeat(ToWorker message) {
    coordinator.tell(new Broadcast(message));
    return Behaviors.same();
  }

  private boolean current(Attempt attempt) {
    return attempt.equals(batch.attempt());
  }

  private Set<Integer> senders() {
    return IntStream.range(0, spec.senders())
        .boxed()
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private Set<Integer> gainers() {
    Set<Integer> gainers = new TreeSet<>();
    batch.transfers().values().forEach(gainers::addAll);
    return gainers;
  }

  private ProgressTimeout newTimeout() {
    return new ProgressTimeout(ticker, spec.settings().limits().timeoutMillis());
  }
}
