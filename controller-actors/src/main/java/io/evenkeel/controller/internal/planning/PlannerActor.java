package io.evenkeel.controller.internal.planning;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.SupervisorStrategy;
import akka.actor.typed.javadsl.Behaviors;
import io.evenkeel.controller.internal.CborMessage;
import io.evenkeel.planner.internal.Advisor;
import io.evenkeel.planner.internal.Correction;
import io.evenkeel.planner.internal.Decision;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.Report;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Reassembly;
import java.util.List;

/** Plans for one operator. It keeps nothing that matters, so a lost request is asked again. */
public final class PlannerActor {
  private final Reassembly<Question> questions = new Reassembly<>(Question.class);

  /** A piece of a {@link Question}, which may be too large for one message between nodes. */
  public record Ask(Fragment fragment, ActorRef<Reply> replyTo) implements CborMessage {}

  /** A piece of a {@link Decision}, under the number of its question. */
  public record Reply(Fragment fragment) implements CborMessage {}

  record Question(
      List<Report> reports, Correction correction, PlanSettings settings, boolean forced) {
    Decision answer() {
      return correction.undo(Advisor.decide(correction.apply(reports), settings, forced));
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
