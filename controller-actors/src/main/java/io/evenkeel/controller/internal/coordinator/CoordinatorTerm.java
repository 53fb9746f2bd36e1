package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.ActorContext;
import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.controller.internal.planning.MigrationScheduler;
import io.evenkeel.controller.internal.planning.PlannerActor;
import io.evenkeel.protocol.internal.message.MarkersWanted;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.TaskFlag;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.UseAlgorithm;
import io.evenkeel.protocol.internal.message.WorkerProgress;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.worker.TimeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One coordinator's time in office.
 *
 * <pre>
 * gathering --every sender and task has answered in this term--&gt; serving
 * serving   --a worker joins that knows better than the journal--&gt; gathering
 * </pre>
 *
 * <p>It decides nothing while gathering. The journal may be lost or older than the workers, and
 * only all of them together can tell whether the last migration committed.
 */
final class CoordinatorTerm {
  private final ActorRef<CoordinatorCommand> coordinator;
  private final long number;
  private final TimeSource ticker;
  private final WorkerRegistry workers;
  private final UnconfirmedWorkers unconfirmed = new UnconfirmedWorkers();
  private final WorkerMessenger messenger;
  private final MigrationScheduler scheduler;
  private final MigrationSupervisor migrations;
  private final OperatorMeter meter;
  private Stage stage = new Gathering();

  /** What a term does with the messages whose meaning depends on its stage. */
  private sealed interface Stage {
    /** The heartbeat is from this term, and its worker has been admitted. */
    JournalEffect onHeartbeat(
        CoordinatorState state, WorkerRegistry.Member member, WorkerRegistry.Admission admission);

    JournalEffect onRoutingCopy(CoordinatorState state, Routing routing);
  }

  CoordinatorTerm(
      ActorContext<CoordinatorCommand> context,
      CoordinatorEnvironment wiring,
      CoordinatorState state) {
    coordinator = context.getSelf();
    number = state.term();
    ticker = wiring.ticker();
    workers = new WorkerRegistry(state.spec());
    messenger = new WorkerMessenger(state.spec().id().address(), number, workers, unconfirmed);
    ActorRef<PlannerActor.Reply> replies =
        context.messageAdapter(
            PlannerActor.Reply.class,
            reply -> new CoordinatorCommand.FromPlanner(reply.fragment()));
    wiring.planner().tell(PlannerActor.wakeUp(replies));
    scheduler =
        new MigrationScheduler(
            state.spec(),
            new MigrationScheduler.Channels() {
              @Override
              public long newNumber() {
                return messenger.newNumber();
              }

              @Override
              public void toPlanner(Fragment fragment) {
                wiring.planner().tell(new PlannerActor.Ask(fragment, replies));
              }

              @Override
              public void toTask(int task, NameKeys request) {
                messenger.toTask(task, request);
              }

              @Override
              public void toAll(MeasureNow request) {
                messenger.toAll(request);
              }

              @Override
              public int protocol() {
                return messenger.protocol();
              }
            });
    meter = new OperatorMeter(ticker);
    migrations = new MigrationSupervisor(context, ticker, scheduler, messenger, meter);
  }

  MigrationScheduler scheduler() {
    return scheduler;
  }

  MigrationSupervisor migrations() {
    return migrations;
  }

  JournalEffect advance(CoordinatorState state) {
    return ready() ? migrations.advance(state) : JournalEffect.NOTHING;
  }

  /** For after a write, when no further one can be made in the same turn. */
  void advanceSoon() {
    coordinator.tell(new CoordinatorCommand.Tick());
  }

  OperatorStatus status(CoordinatorState state) {
    return OperatorStatus.of(state, phase(state), scheduler, migrations.phase(), meter);
  }

  JournalEffect onMessage(
      CoordinatorState state, long worker, ActorRef<Frame> link, ToCoordinator message) {
    if (message instanceof Heartbeat heartbeat) {
      return onHeartbeat(
          state, new WorkerRegistry.Member(worker, link, heartbeat, ticker.steadyMillis()));
    } else if (!workers.contains(worker)) {
      return JournalEffect.NOTHING;
    } else if (message instanceof ToCoordinator.RoutingCopy copy) {
      return stage.onRoutingCopy(state, copy.routing());
    } else if (message instanceof ToCoordinator.Reported reported) {
      scheduler.rounds().add(reported);
      meter.onReport(worker, reported);
      return advance(state);
    } else if (message instanceof ToCoordinator.Named named) {
      scheduler.onNamed(named);
      return advance(state);
    } else if (message instanceof ToCoordinator.Backlogged backlog) {
      scheduler.onBacklog(backlog, ticker.steadyMillis());
      return advance(state);
    } else if (message instanceof MarkersWanted wanted) {
      messenger.toAll(wanted);
    } else if (message instanceof TaskFlag flag) {
      messenger.send(workers.members().filter(one -> one.parties().tasks().isEmpty()), flag);
    } else {
      migrations.onMessage(message);
    }
    return JournalEffect.NOTHING;
  }

  private JournalEffect onHeartbeat(CoordinatorState state, WorkerRegistry.Member member) {
    if (member.heartbeat().term() < number) {
      // Its standing does not count until it has stopped obeying earlier coordinators.
      messenger.send(Stream.of(member), new ToWorker.Announce());
      return JournalEffect.NOTHING;
    }
    WorkerRegistry.Admission admission = workers.admit(member);
    return admission == WorkerRegistry.Admission.SUPERSEDED
        ? JournalEffect.NOTHING
        : stage.onHeartbeat(state, member, admission);
  }

  /** Waits for every sender and task, and then settles on the journal's routing or the workers'. */
  private final class Gathering implements Stage {
    @Override
    public JournalEffect onHeartbeat(
        CoordinatorState state, WorkerRegistry.Member member, WorkerRegistry.Admission admission) {
      if (!workers.complete()) {
        return JournalEffect.NOTHING;
      } else if (!workersKnowBetter(state)) {
        return reconcile(state, null);
      }
      WorkerProgress latest = workers.latest();
      messenger.send(
          workers.members().filter(one -> latest.equals(one.heartbeat().standing())).limit(1),
          new ToWorker.SendRouting());
      return JournalEffect.NOTHING;
    }

    @Override
    public JournalEffect onRoutingCopy(CoordinatorState state, Routing routing) {
      boolean wanted =
          workers.complete()
              && routing.epoch() == workers.latest().epoch()
              && workersKnowBetter(state);
      return wanted
          ? reconcile(state, routing.equals(state.routing()) ? null : routing)
          : JournalEffect.NOTHING;
    }

    /** No worker knows of a commit beyond this routing, so whatever is open can abort. */
    private JournalEffect reconcile(CoordinatorState state, @Nullable Routing adopted) {
      List<JournalEvent> events = new ArrayList<>();
      if (state.open() != null && adopted == null) {
        events.add(state.abortOpen(ticker.millis(), "its coordinator restarted"));
      }
      // Terms follow the clock, so this also passes any number that a lost journal had given out.
      long seen = workers.latest().attempt();
      long fresh = Math.max(number, Math.max(seen, state.attempt()) + 1);
      events.add(new JournalEvent.Reconciled(fresh, adopted));
      return new JournalEffect(
          events,
          reconciled -> {
            transition(this, new Serving());
            unconfirmed.clear();
            workers
                .members()
                .filter(one -> one.heartbeat().standing() == null)
                .forEach(unconfirmed::add);
            welcome(reconciled);
          });
    }
  }

  /** The journal's routing holds. Keeps the workers up to date with it, and lets new ones in. */
  private final class Serving implements Stage {
    @Override
    public JournalEffect onHeartbeat(
        CoordinatorState state, WorkerRegistry.Member member, WorkerRegistry.Admission admission) {
      if (admission == WorkerRegistry.Admission.NEW && member.parties().count() > 0) {
        return join(state, member);
      }
      migrations.onHeartbeat(state, member.heartbeat());
      Algorithm algorithm = state.wishes().tuning().plan().algorithm();
      if (member.heartbeat().spec().settings().plan().algorithm() != algorithm) {
        messenger.send(Stream.of(member), new UseAlgorithm(algorithm));
      }
      sync(state, unconfirmed.admittedBy(member, workers) ? workers.members() : Stream.of(member));
      return JournalEffect.NOTHING;
    }

    /** A late answer to a question from the gathering. */
    @Override
    public JournalEffect onRoutingCopy(CoordinatorState state, Routing routing) {
      return JournalEffect.NOTHING;
    }

    private JournalEffect join(CoordinatorState state, WorkerRegistry.Member member) {
      unconfirmed.add(member);
      // What its predecessor held, shipped or installed is gone with it.
      JournalEffect written =
          state.open() == null
              ? JournalEffect.journal(new JournalEvent.Joined(member.worker()), joined -> {})
              : migrations.abort(state, "a worker restarted");
      return new JournalEffect(written.events(), written.then().andThen(this::onJoined));
    }

    private void onJoined(CoordinatorState state) {
      if (workersKnowBetter(state)) {
        // A zombie had answered for this worker.
        transition(this, new Gathering());
      } else {
        welcome(state);
      }
    }
  }

  /** Each follows a write, and {@link CommandStash} lets nothing change the stage meanwhile. */
  private void transition(Stage from, Stage to) {
    if (!stage.equals(from)) {
      throw new IllegalStateException(
          "the term has already left " + from.getClass().getSimpleName());
    }
    stage = to;
  }

  private void welcome(CoordinatorState state) {
    unconfirmed.askAgain(state.attempt(), workers);
    messenger.send(workers.members().filter(unconfirmed::includes), new ToWorker.RollCall());
    sync(state, workers.members());
  }

  /**
   * They do if the journal has lost commits. So does a worker that runs the whole operator: all
   * state is where its routing says, and its zombie could have committed batches without it. Only
   * the outcome of the last attempt is the journal's to tell.
   */
  private boolean workersKnowBetter(CoordinatorState state) {
    return workers.latest().epoch() > state.routing().epoch()
        || workers.hasSoleWorkerOutside(state.attempt());
  }

  /** Brings those of the members that are behind up to date. */
  private void sync(CoordinatorState state, Stream<WorkerRegistry.Member> members) {
    messenger.send(
        members
            .filter(member -> !unconfirmed.includes(member))
            .filter(member -> isBehind(member.heartbeat().standing(), state)),
        new ToWorker.Sync(state.routing(), state.settledAttempt()));
  }

  private boolean ready() {
    return stage instanceof Serving
        && workers.complete()
        && workers.members().noneMatch(unconfirmed::includes);
  }

  private OperatorStatus.Phase phase(CoordinatorState state) {
    if (!ready()) {
      return OperatorStatus.Phase.GATHERING;
    } else if (migrations.running()) {
      return OperatorStatus.Phase.MIGRATING;
    }
    return scheduler.busy() || state.wishes().scale() != null
        ? OperatorStatus.Phase.PLANNING
        : OperatorStatus.Phase.IDLE;
  }

  private static boolean isBehind(@Nullable WorkerProgress standing, CoordinatorState state) {
    return standing == null
        || standing.epoch() < state.routing().epoch()
        || !standing.hasSettled(state.settledAttempt());
  }
}
