package io.evenkeel.controller.internal.planning;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.SupervisorStrategy;
import akka.actor.typed.javadsl.Behaviors;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.planner.internal.RebalancePolicy;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.rehearsal.MigrationRehearsal;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.util.List;

/** Plans for one operator. It keeps nothing that matters, so a lost request is asked again. */
public final class PlannerActor {
  private final FragmentAssembler<Question> questions = new FragmentAssembler<>(Question.class);

  /** A piece of a {@link Question}, which may be too large for one message between nodes. */
  public record Ask(Fragment fragment, ActorRef<Reply> replyTo) implements CborMessage {}

  /** A piece of a {@link RebalanceDecision}, under the number of its question. */
  public record Reply(Fragment fragment) implements CborMessage {}

  /**
   * The budget is the state that an unforced plan may move; a node of an earlier release gives
   * none.
   */
  record Question(
      List<LoadReport> reports, PlanSettings settings, boolean forced, long stateBudget) {

    RebalanceDecision answer() {
      return RebalancePolicy.decide(
          reports,
          settings,
          forced,
          stateBudget > 0 ? (double) stateBudget : Double.POSITIVE_INFINITY);
    }
  }

  private PlannerActor() {}

  public static Behavior<Ask> create() {
    return Behaviors.supervise(Behaviors.<Ask>setup(context -> new PlannerActor().planning()))
        .onFailure(SupervisorStrategy.restart());
  }

  /**
   * Half a question, which is never answered. It starts the planner, and that takes a cluster a
   * while.
   */
  public static Ask wakeUp(ActorRef<Reply> replyTo) {
    return new Ask(new Fragment(0, 0, 2, new byte[0]), replyTo);
  }

  /** Plans for made-up reports, so that the first real plan does not wait for classes to load. */
  public static void rehearse() {
    MigrationRehearsal.run(
        reports ->
            List.of(true, false)
                .forEach(
                    forced -> {
                      byte[] question =
                          WireCodec.encode(
                              new Question(reports, PlanSettings.DEFAULTS, forced, Long.MAX_VALUE));
                      byte[] answer =
                          WireCodec.encode(WireCodec.decode(question, Question.class).answer());
                      Plan plan = WireCodec.decode(answer, RebalanceDecision.class).plan();
                      Routing routing = Routing.initial(reports.size());
                      for (PlannedBatch planned :
                          PlannedBatch.cut(
                              plan.keys(), plan.buckets(), routing, 1, MigrationLimits.DEFAULTS)) {
                        Batch batch = planned.toBatch(new Attempt(0, 1), routing);
                        WireCodec.encode(new JournalEvent.Began(batch, 0));
                        WireCodec.encode(new JournalEvent.Committed(batch.attempt(), 0, 0, 0));
                      }
                    }));
  }

  private Behavior<Ask> planning() {
    return Behaviors.receiveMessage(this::onAsk);
  }

  private Behavior<Ask> onAsk(Ask ask) {
    questions
        .add(ask.fragment())
        .map(Question::answer)
        .map(decision -> Fragment.cut(ask.fragment().message(), decision))
        .ifPresent(pieces -> pieces.forEach(piece -> ask.replyTo().tell(new Reply(piece))));
    return Behaviors.same();
  }
}
