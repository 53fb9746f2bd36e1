package io.evenkeel.controller.internal.planning;

import io.evenkeel.planner.internal.Decision;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorSettings;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Report;
import io.evenkeel.protocol.internal.wire.Fragment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The part of a coordinator that decides what to migrate next. Nothing here is journalled: after a
 * restart, the next round of reports brings a new plan.
 */
public final class Balancer {
  private static final int MAX_ROUNDS_SKIPPED = 32;

  private final OperatorSettings settings;
  private final Channels channels;
  private final Rounds rounds;
  private final Deque<Step> steps = new ArrayDeque<>();

  private @Nullable Draft draft;
  private boolean forced;
  private int backOff;
  private int roundsToSkip;
  private String reason = "no interval has been reported yet";

  /** The ways out of a balancer. */
  public interface Channels {
    /** A number that this operator's coordinators have not used before. */
    long newNumber();

    void toPlanner(Fragment fragment);

    void toTask(int task, NameKeys request);
  }

  public Balancer(OperatorSpec spec, Channels channels) {
    this.settings = spec.settings();
    this.channels = channels;
    this.rounds = new Rounds(spec.tasks());
  }

  public void onReport(ToCoordinator.Reported reported) {
    rounds.add(reported);
  }

  public void onPlannerReply(Fragment fragment, long nowMillis) {
    if (draft != null) {
      draft.onReply(fragment, nowMillis);
    }
  }

  public void onNamed(ToCoordinator.Named named) {
    if (draft != null) {
      draft.onNamed(named);
    }
  }

  /** Plans on the next round, whether or not the imbalance calls for it. */
  public void force() {
    forced = true;
  }

  /** Queues moves that a user chose. A draft would not know of them, so it is dropped. */
  public void enqueue(List<Step> chosen) {
    dropDraft();
    steps.addAll(chosen);
  }

  public void onCommitted() {
    backOff = 0;
  }

  /** The rest of the plan relied on that batch. Each abort in a row doubles the rest after it. */
  public void onAborted() {
    steps.clear();
    roundsToSkip = backOff;
    backOff = Math.min(MAX_ROUNDS_SKIPPED, Math.max(1, backOff * 2));
  }

  /** Moves planning along, and gives the next step to run. Call it only between migrations. */
  public Optional<Step> next(Routing routing, long nowMillis) {
    if (steps.isEmpty() && draft == null) {
      rounds.take(routing.epoch()).ifPresent(this::onRound);
    }
    Draft current = draft;
    if (current != null) {
      Optional<Decision> decision = current.complete();
      if (decision.isPresent()) {
        reason = decision.get().reason();
        steps.addAll(current.steps(routing, settings.limits()));
        draft = null;
      } else if (current.abandoned()) {
        reason = "the planner or a task did not answer in time";
        dropDraft();
      } else {
        current.ask(nowMillis);
      }
    }
    return Optional.ofNullable(steps.poll());
  }

  public boolean busy() {
    return forced || draft != null || !steps.isEmpty();
  }

  /** Why the last round did or did not lead to a migration. */
  public String reason() {
    return reason;
  }

  public List<Report> reports() {
    return rounds.reports();
  }

  private void onRound(List<Report> reports) {
    if (!forced && roundsToSkip > 0) {
      roundsToSkip--;
    } else if (forced || settings.automatic()) {
      PlannerActor.Question question = new PlannerActor.Question(reports, settings.plan(), forced);
      draft = new Draft(channels.newNumber(), question, channels);
      forced = false;
    }
  }

  private void dropDraft() {
    forced |= draft != null && draft.forced();
    draft = null;
  }
}
