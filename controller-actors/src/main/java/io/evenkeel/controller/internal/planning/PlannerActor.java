package io.evenkeel.controller.internal.planning;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.SupervisorStrategy;
import akka.actor.typed.javadsl.Behaviors;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.planner.internal.RebalancePolicy;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import java.util.List;

/** Plans for one operator. It keeps nothing that matters, so a lost request is asked again. */
public final class PlannerActor {
  private final FragmentAssembler<Question> questions = new FragmentAssembler<>(Question.class);

  /** A piece of a {@link Question}, which may be too large for one message between nodes. */
  public record Ask(Fragment fragment, ActorRef<Reply> replyTo) implements CborMessage {}

  /** A piece of a {@link RebalanceDecision}, under the number of its question. */
  public record Reply(Fragment fragment) implements CborMessage {}

  record Question(List<LoadReport> reports, PlanSettings settings, boolean forced) {

    RebalanceDecision answer() {
      return RebalancePolicy.decide(reports, settings, forced);
    }
  }

  private PlannerActor() {}

  public static Behavior<Ask> create() {
    return Behaviors.supervise(Behaviors.<Ask>setup(context -> new PlannerActor().planning()))
        .onFailure(SupervisorStrategy.restart());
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
