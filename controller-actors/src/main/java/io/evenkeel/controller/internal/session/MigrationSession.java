package io.evenkeel.controller.internal.session;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import com.fasterxml.jackson.annotation.JsonSubTypes;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.protocol.internal.message.ChunkAck;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Ack;
import io.evenkeel.protocol.internal.message.ToCoordinator.Draining;
import io.evenkeel.protocol.internal.message.ToCoordinator.Failed;
import io.evenkeel.protocol.internal.message.ToCoordinator.Paused;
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
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Runs one batch. It proposes the outcome; its coordinator decides it, by journalling it.
 *
 * <pre>
 * pausing    --every sender has paused--&gt;       migrating
 * migrating  --every gaining task has acked--&gt;  deciding (proposes the commit)
 * pausing, migrating --timeout, a task fails--&gt; deciding (proposes the abort)
 * pausing, migrating, deciding --Decided--&gt;     resuming
 * resuming   --all have heard, or timeout--&gt;    stopped
 * </pre>
 */
public final class MigrationSession {
  /** The states that users can see. While it is deciding, the coordinator answers nobody. */
  public enum Phase {
    PAUSING,
    MIGRATING,
    RESUMING
  }

  /** What a session is told. */
  public sealed interface Command extends CborMessage {}

  /** A worker's message about a migration, which may be an earlier one. */
  public record Heard(ToCoordinator message) implements Command {}

  /** These parties know this migration's outcome. */
  public record Settled(WorkerRoles parties) implements Command {}

  /** The outcome is in the journal. */
  public record Decided(boolean committed) implements Command {}

  record Tick() implements Command {}

  /** What a session asks of its coordinator. */
  @JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME)
  @JsonSubTypes({
    @JsonSubTypes.Type(Broadcast.class),
    @JsonSubTypes.Type(AllPaused.class),
    @JsonSubTypes.Type(Commit.class),
    @JsonSubTypes.Type(Abort.class)
  })
  public sealed interface Request extends CborMessage {}

  public record Broadcast(ToWorker message) implements Request {}

  /** Only so that users can see the phase. */
  public record AllPaused() implements Request {}

  public record Commit(Attempt attempt, long keys, long bytes) implements Request {}

  public record Abort(Attempt attempt, String cause) implements Request {}

  private final Batch batch;
  private final OperatorSpec spec;
  private final TimeSource ticker;
  private final ActorRef<Request> coordinator;
  private final ProgressTimeout timeout;
  private final Map<Integer, Ack> installed = new HashMap<>();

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
    return Behaviors.withTimers(
        timers -> {
          Duration retry = Duration.ofMillis(spec.settings().limits().retryMillis());
          timers.startTimerWithFixedDelay(new Tick(), retry);
          return new MigrationSession(batch, spec, ticker, coordinator).start();
        });
  }

  private Behavior<Command> start() {
    coordinator.tell(new Broadcast(new ToWorker.Pause(batch)));
    return pausing(new AwaitedReplies(senders(), gainers()));
  }

  /** Senders hold the moving keys; waits until each has said so. */
  private Behavior<Command> pausing(AwaitedReplies awaiting) {
    return undecided(awaiting, heard -> onHeardPausing(heard, awaiting));
  }

  /** Losing tasks drain and ship; waits for each gaining task's ack. */
  private Behavior<Command> migrating(AwaitedReplies awaiting) {
    return undecided(awaiting, heard -> onHeardMigrating(heard, awaiting));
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

  private Behavior<Command> undecided(
      AwaitedReplies awaiting, Function<ToCoordinator, Behavior<Command>> onHeard) {
    return Behaviors.receive(Command.class)
        .onMessage(Heard.class, heard -> onHeard.apply(heard.message()))
        .onMessage(Decided.class, this::onDecided)
        .onMessage(
            Tick.class,
            tick ->
                timeout.exhausted()
                    ? abort(awaiting.complaint())
                    : repeat(new ToWorker.Pause(batch)))
        .onAnyMessage(other -> Behaviors.same())
        .build();
  }

  private Behavior<Command> onHeardPausing(ToCoordinator message, AwaitedReplies awaiting) {
    if (message instanceof Paused paused
        && current(paused.attempt())
        && awaiting.senders().contains(paused.sender())) {
      if (awaiting.senders().size() == 1) {
        coordinator.tell(new AllPaused());
      }
      return advance(awaiting.without(List.of(paused.sender()), List.of()));
    }
    return onHeardFromTask(message, awaiting);
  }

  private Behavior<Command> onHeardMigrating(ToCoordinator message, AwaitedReplies awaiting) {
    if (message instanceof Draining draining && current(draining.attempt())) {
      timeout.observe(List.of(draining.task()), draining.applied());
    } else if (message instanceof ChunkAck ack && current(ack.attempt())) {
      timeout.observe(List.of(ack.from(), ack.to()), ack.received());
    }
    return onHeardFromTask(message, awaiting);
  }

  /** Markers take another road than answers do, so a task can be done before a sender is heard. */
  private Behavior<Command> onHeardFromTask(ToCoordinator message, AwaitedReplies awaiting) {
    if (message instanceof Ack ack
        && current(ack.attempt())
        && awaiting.tasks().contains(ack.task())) {
      installed.put(ack.task(), ack);
      return advance(awaiting.without(List.of(), List.of(ack.task())));
    } else if (message instanceof Failed failed && current(failed.attempt())) {
      return abort("task " + failed.task() + ": " + failed.cause());
    }
    return Behaviors.same();
  }

  private Behavior<Command> advance(AwaitedReplies awaiting) {
    timeout.progress();
    if (!awaiting.nobody()) {
      return awaiting.senders().isEmpty() ? migrating(awaiting) : pausing(awaiting);
    }
    long keys = installed.values().stream().mapToLong(Ack::keys).sum();
    long bytes = installed.values().stream().mapToLong(Ack::bytes).sum();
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
