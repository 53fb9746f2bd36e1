package io.evenkeel.controller.internal.coordinator;

import akka.actor.typed.ActorRef;
import akka.actor.typed.javadsl.ActorContext;
import io.evenkeel.controller.internal.journal.Event;
import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.controller.internal.planning.Balancer;
import io.evenkeel.controller.internal.planning.PlannerActor;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.Standing;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.message.ToCoordinator.Heartbeat;
import io.evenkeel.protocol.internal.message.ToWorker;
import io.evenkeel.protocol.internal.message.Tune;
import io.evenkeel.protocol.internal.message.Wake;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import io.evenkeel.protocol.internal.worker.Ticker;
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
final class Term {
  private final ActorRef<CoordinatorCommand> coordinator;
  private final long number;
  private final Ticker ticker;
  private final Roster roster;
  private final Newcomers newcomers = new Newcomers();
  private final Post post;
  private final Balancer balancer;
  private final Migrations migrations;
  private boolean serving;

  Term(ActorContext<CoordinatorCommand> context, Wiring wiring, Ledger ledger) {
    coordinator = context.getSelf();
    number = ledger.term();
    ticker = wiring.ticker();
    roster = new Roster(ledger.spec());
    post = new Post(ledger.spec().id().address(), number, roster, newcomers);
    ActorRef<PlannerActor.Reply> replies =
        context.messageAdapter(
            PlannerActor.Reply.class,
            reply -> new CoordinatorCommand.FromPlanner(reply.fragment()));
    balancer =
        new Balancer(
            ledger.spec(),
            new Balancer.Channels() {
              @Override
              public long newNumber() {
                return post.newNumber();
              }

              @Override
              public void toPlanner(Fragment fragment) {
                wiring.planner().tell(new PlannerActor.Ask(fragment, replies));
              }

              @Override
              public void toTask(int task, NameKeys request) {
                post.toTask(task, request);
              }
            });
    migrations = new Migrations(context, ticker, balancer, post);
  }

  Balancer balancer() {
    return balancer;
  }

  Migrations migrations() {
    return migrations;
  }

  Outcome advance(Ledger ledger) {
    return ready() ? migrations.advance(ledger) : Outcome.NOTHING;
  }

  /** For after a write, when no further one can be made in the same turn. */
  void advanceSoon() {
    coordinator.tell(new CoordinatorCommand.Tick());
  }

  OperatorStatus status(Ledger ledger) {
    return OperatorStatus.of(ledger, phase(ledger), balancer, migrations.phase());
  }

  Outcome onMessage(Ledger ledger, long worker, ActorRef<Frame> link, ToCoordinator message) {
    if (message instanceof Heartbeat heartbeat) {
      return onHeartbeat(ledger, new Roster.Member(worker, link, heartbeat, ticker.millis()));
    } else if (!roster.contains(worker)) {
      return Outcome.NOTHING;
    } else if (message instanceof ToCoordinator.RoutingCopy copy) {
      return onRoutingCopy(ledger, copy.routing());
    } else if (message instanceof ToCoordinator.Reported reported) {
      balancer.rounds().add(reported);
      return advance(ledger);
    } else if (message instanceof ToCoordinator.Named named) {
      balancer.onNamed(named);
      return advance(ledger);
    } else if (message instanceof Wake wake) {
      post.toWakers(wake);
    } else {
      migrations.onMessage(message);
    }
    return Outcome.NOTHING;
  }

  private Outcome onHeartbeat(Ledger ledger, Roster.Member member) {
    if (member.heartbeat().term() < number) {
      // Its standing does not count until it has stopped obeying earlier coordinators.
      post.send(Stream.of(member), new ToWorker.Announce());
      return Outcome.NOTHING;
    }
    Roster.Admission admission = roster.admit(member);
    if (admission == Roster.Admission.SUPERSEDED) {
      return Outcome.NOTHING;
    } else if (!serving) {
      return roster.complete() ? onAllHeard(ledger) : Outcome.NOTHING;
    } else if (admission == Roster.Admission.NEW && member.parties().count() > 0) {
      newcomers.add(member);
      // What its predecessor held, shipped or installed is gone with it.
      Outcome written =
          ledger.open() == null
              ? Outcome.journal(new Event.Joined(member.worker()), joined -> {})
              : migrations.abort(ledger, "a worker restarted");
      return new Outcome(written.events(), written.then().andThen(this::onJoined));
    }
    migrations.onHeartbeat(ledger, member.heartbeat());
    Algorithm algorithm = ledger.wishes().tuning().plan().algorithm();
    if (member.heartbeat().spec().settings().plan().algorithm() != algorithm) {
      post.send(Stream.of(member), new Tune(algorithm));
    }
    sync(ledger, newcomers.admittedBy(member, roster) ? roster.members() : Stream.of(member));
    return Outcome.NOTHING;
  }

  private void onJoined(Ledger ledger) {
    if (workersKnowBetter(ledger)) {
      // A zombie had answered for this worker.
      serving = false;
    } else {
      welcome(ledger);
    }
  }

  private void welcome(Ledger ledger) {
    newcomers.askAgain(ledger.attempt(), roster);
    post.send(roster.members().filter(newcomers::includes), new ToWorker.RollCall());
    sync(ledger, roster.members());
  }

  private Outcome onAllHeard(Ledger ledger) {
    if (!workersKnowBetter(ledger)) {
      return reconcile(ledger, null);
    }
    Standing latest = roster.latest();
    post.send(
        roster.members().filter(member -> latest.equals(member.heartbeat().standing())).limit(1),
        new ToWorker.SendRouting());
    return Outcome.NOTHING;
  }

  private Outcome onRoutingCopy(Ledger ledger, Routing routing) {
    boolean wanted =
        !serving
            && roster.complete()
            && routing.epoch() == roster.latest().epoch()
            && workersKnowBetter(ledger);
    return wanted
        ? reconcile(ledger, routing.equals(ledger.routing()) ? null : routing)
        : Outcome.NOTHING;
  }

  /**
   * They do if the journal has lost commits. So does a worker that runs the whole operator: all
   * state is where its routing says, and its zombie could have committed batches without it.
   */
  private boolean workersKnowBetter(Ledger ledger) {
    return roster.latest().epoch() > ledger.routing().epoch() || roster.hasSettledSoleWorker();
  }

  /** No worker knows of a commit beyond this routing, so whatever is open can abort. */
  private Outcome reconcile(Ledger ledger, @Nullable Routing adopted) {
    List<Event> events = new ArrayList<>();
    if (ledger.open() != null && adopted == null) {
      events.add(ledger.abortOpen(ticker.millis(), "its coordinator restarted"));
    }
    // Terms follow the clock, so this also passes any number that a lost journal had given out.
    long seen = roster.latest().attempt();
    long fresh = Math.max(number, Math.max(seen, ledger.attempt()) + 1);
    events.add(new Event.Reconciled(fresh, adopted));
    return new Outcome(
        events,
        reconciled -> {
          serving = true;
          newcomers.clear();
          roster
              .members()
              .filter(one -> one.heartbeat().standing() == null)
              .forEach(newcomers::add);
          welcome(reconciled);
        });
  }

  /** Brings those of the members that are behind up to date. */
  private void sync(Ledger ledger, Stream<Roster.Member> members) {
    post.send(
        members
            .filter(member -> !newcomers.includes(member))
            .filter(member -> isBehind(member.heartbeat().standing(), ledger)),
        new ToWorker.Sync(ledger.routing(), ledger.settledAttempt()));
  }

  private boolean ready() {
    return serving && roster.complete() && roster.members().noneMatch(newcomers::includes);
  }

  private OperatorStatus.Phase phase(Ledger ledger) {
    if (!ready()) {
      return OperatorStatus.Phase.GATHERING;
    } else if (migrations.running()) {
      return OperatorStatus.Phase.MIGRATING;
    }
    return balancer.busy() || ledger.wishes().scale() != null
        ? OperatorStatus.Phase.PLANNING
        : OperatorStatus.Phase.IDLE;
  }

  private static boolean isBehind(@Nullable Standing standing, Ledger ledger) {
    return standing == null
        || standing.epoch() < ledger.routing().epoch()
        || !standing.hasSettled(ledger.settledAttempt());
  }
}
