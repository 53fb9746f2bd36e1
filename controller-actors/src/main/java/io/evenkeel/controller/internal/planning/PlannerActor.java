package io.evenkeel.controller.internal.planning;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.SupervisorStrategy;
import akka.actor.typed.javadsl.Behaviors;
import com.fasterxml.jackson.annotation.JsonInclude;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.controller.internal.journal.JournalEvent;
import io.evenkeel.planner.internal.RebalancePolicy;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.planner.internal.split.SplitPolicy;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.rehearsal.MigrationRehearsal;
import io.evenkeel.protocol.internal.routing.Attempt;
import io.evenkeel.protocol.internal.routing.Batch;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import io.evenkeel.protocol.internal.wire.WireCodec;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Plans for one operator. It keeps nothing that matters, so a lost request is asked again. */
public final class PlannerActor {
  private final FragmentAssembler<Question> questions = new FragmentAssembler<>(Question.class);

  /** A piece of a {@link Question}, which may be too large for one message between nodes. */
  public record Ask(Fragment fragment, ActorRef<Reply> replyTo) implements CborMessage {}

  /** A piece of a {@link RebalanceDecision}, under the number of its question. */
  public record Reply(Fragment fragment) implements CborMessage {}

  /**
   * The budget is the state that an unforced plan may move; a node of an earlier release gives
   * none. The splits are the routing's, and null for an operator whose keys stay whole.
   */
  record Question(
      List<LoadReport> reports,
      PlanSettings settings,
      boolean forced,
      long stateBudget,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable List<Split> splits) {
    RebalanceDecision answer() {
      double budget = stateBudget > 0 ? (double) stateBudget : Double.POSITIVE_INFINITY;
      return splits == null
          ? RebalancePolicy.decide(reports, settings, forced, budget)
          : SplitPolicy.decide(reports, splits, settings, forced, budget);
    }

    /** The unforced answer, if it takes no search. */
    Optional<RebalanceDecision> atAGlance() {
      return splits == null
          ? RebalancePolicy.atAGlance(reports, settings)
          : SplitPolicy.atAGlance(reports, splits, settings);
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
    List<Split> splits = List.of(Split.even(Key.of(1), List.of(0, 1)));
    MigrationRehearsal.run(
        reports ->
            List.of(
                    new Question(reports, PlanSettings.DEFAULTS, true, Long.MAX_VALUE, splits),
                    new Question(reports, PlanSettings.DEFAULTS, false, Long.MAX_VALUE, null))
                .forEach(
                    asked -> {
                      byte[] question = WireCodec.encode(asked);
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
