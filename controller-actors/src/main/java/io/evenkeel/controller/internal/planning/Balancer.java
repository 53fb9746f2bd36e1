package io.evenkeel.controller.internal.planning;

import io.evenkeel.controller.internal.journal.Ledger;
import io.evenkeel.controller.internal.journal.Tuning;
import io.evenkeel.controller.internal.journal.Wishes;
import io.evenkeel.planner.internal.Advisor;
import io.evenkeel.planner.internal.Correction;
import io.evenkeel.planner.internal.Decision;
import io.evenkeel.planner.internal.Plan;
import io.evenkeel.planner.internal.Scaling;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.protocol.internal.stats.Report;
import io.evenkeel.protocol.internal.wire.Fragment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The part of a coordinator that decides what to migrate next. Nothing here is journalled: after a
 * restart, the next round of reports brings a new plan, and a scaling is planned afresh.
 */
public final class Balancer {
  private final Channels channels;
  private final Rounds rounds;
  private final Previews previews;
  private final Pace pace = new Pace();
  private final Shares shares = new Shares();
  private final Deque<Step> steps = new ArrayDeque<>();

  private @Nullable Draft draft;

  /** The scaling that the steps carry out. */
  private Wishes.@Nullable Scale scaling;

  private Asked asked = Asked.NO;
  private String reason = "no interval has been reported yet";

  /** How far a user's request to rebalance has come. */
  private enum Asked {
    NO,
    WAITING,
    RUNNING,
    DONE
  }

  /** The ways out of a balancer. */
  public interface Channels {
    /** A number that this operator's coordinators have not used before. */
    long newNumber();

    void toPlanner(Fragment fragment);

    void toTask(int task, NameKeys request);
  }

  public Balancer(OperatorSpec spec, Channels channels) {
    this.channels = channels;
    this.rounds = new Rounds(spec.tasks());
    this.previews = new Previews(channels);
  }

  public Rounds rounds() {
    return rounds;
  }

  /** Answers, in time, what a rebalance on these reports would do. */
  public void preview(List<Report> round, Ledger ledger, Consumer<Preview> answer) {
    previews.ask(question(round, ledger, true), answer);
  }

  public void onPlannerReply(Fragment fragment, long nowMillis) {
    previews.onReply(fragment);
    if (draft != null) {
      draft.onReply(fragment, nowMillis);
    }
  }

  public void onNamed(ToCoordinator.Named named) {
    if (draft != null) {
      draft.onNamed(named);
    }
  }

  /** Plans as soon as there are reports for the routing, whatever the imbalance. */
  public void force() {
    asked = Asked.WAITING;
  }

  /** Queues moves that a user chose. A draft would not know of them, so it is dropped. */
  public void enqueue(List<Step> chosen) {
    dropDraft();
    steps.addAll(chosen);
  }

  /** Forgets all that has not begun. */
  public void cancel() {
    steps.clear();
    draft = null;
    scaling = null;
    asked = rebalancing() ? Asked.NO : asked;
  }

  public void onCommitted(long beganMillis, long nowMillis, long bytes) {
    pace.onCommitted(beganMillis, nowMillis, bytes);
  }

  /** The rest of the plan relied on that batch. */
  public void onAborted(long nowMillis) {
    steps.clear();
    scaling = null;
    asked = asked == Asked.RUNNING ? Asked.NO : asked;
    pace.onAborted(nowMillis);
  }

  /** Whether this scaling's last step has run. It answers yes once. Call between migrations. */
  public boolean finished(Wishes.Scale scale) {
    boolean finished = scale.equals(scaling) && steps.isEmpty();
    scaling = finished ? null : scaling;
    return finished;
  }

  /** Moves planning along, and gives the next step to run. Call between migrations. */
  public Optional<Step> next(Ledger ledger, long nowMillis) {
    Wishes.Scale scale = ledger.wishes().scale();
    if (scale == null) {
      plan(ledger, nowMillis);
    } else if (!scale.equals(scaling)) {
      if (!pace.mayRetryScaling(nowMillis)) {
        return Optional.empty();
      }
      planScaling(ledger, scale);
    }
    boolean due = pace.mayBegin(ledger.wishes().tuning().bytesPerSecond(), nowMillis);
    return Optional.ofNullable(due ? steps.poll() : null);
  }

  public Plan scalingPlan(Ledger ledger, Wishes.Scale scale) {
    Routing routing = ledger.routing();
    Correction correction =
        rounds
            .current(routing)
            .map(round -> shares.correction(round, routing.epoch(), true))
            .orElse(Correction.NONE);
    return Scaling.plan(
        routing,
        correction.apply(rounds.reports(routing)),
        scale.firstNew(),
        scale.target(),
        ledger.wishes().tuning().plan().tolerance());
  }

  public boolean busy() {
    return rebalancing() || draft != null || !steps.isEmpty();
  }

  /** Whether a user's request to rebalance is still waiting or running. */
  public boolean rebalancing() {
    return asked == Asked.WAITING || asked == Asked.RUNNING;
  }

  /** Whether the last such request ran to its end. */
  public boolean rebalanced() {
    return asked == Asked.DONE;
  }

  public int stepsLeft() {
    return steps.size();
  }

  /** Why the last round did or did not lead to a migration. */
  public String reason() {
    return reason;
  }

  private void plan(Ledger ledger, long nowMillis) {
    if (steps.isEmpty() && draft == null) {
      startDraft(ledger, nowMillis);
    }
    Draft current = draft;
    if (current != null) {
      Optional<Decision> decision = current.complete();
      if (decision.isPresent()) {
        draft = null;
        adopt(current, decision.get(), ledger);
      } else if (current.abandoned()) {
        reason = "the planner or a task did not answer in time";
        dropDraft();
      } else {
        current.ask(nowMillis);
      }
    }
    if (asked == Asked.RUNNING && draft == null && steps.isEmpty()) {
      asked = Asked.DONE;
    }
  }

  private void startDraft(Ledger ledger, long nowMillis) {
    Routing routing = ledger.routing();
    long intervalMillis = ledger.spec().settings().intervalMillis();
    Optional<List<Report>> round =
        rounds.take(routing).filter(taken -> pace.undisturbed(intervalMillis, nowMillis));
    round.ifPresent(reports -> shares.add(reports, routing.epoch()));
    boolean forced = asked == Asked.WAITING;
    if (forced) {
      round = rounds.current(routing);
    } else if (round.isPresent() && ledger.wishes().tuning().mode() == Tuning.Mode.MANUAL) {
      reason = "in manual mode, keys move only when asked";
      return;
    }
    if (round.isPresent() && (forced || !pace.skipRound())) {
      PlannerActor.Question question = question(round.get(), ledger, forced);
      if (forced || needsPlanner(question)) {
        draft = new Draft(channels.newNumber(), question, channels);
        asked = forced ? Asked.RUNNING : asked;
      }
    }
  }

  private PlannerActor.Question question(List<Report> round, Ledger ledger, boolean forced) {
    PlanSettings settings = ledger.wishes().tuning().plan();
    boolean averaged = settings.algorithm().smoothing() < 1;
    return new PlannerActor.Question(
        round, shares.correction(round, ledger.routing().epoch(), averaged), settings, forced);
  }

  /** Reports of exact keys may be huge, so those are left to the planner's own dispatcher. */
  private boolean needsPlanner(PlannerActor.Question question) {
    PlanSettings settings = question.settings();
    if (settings.degree() == 0) {
      return true;
    }
    Optional<Decision> stay;
    try {
      stay =
          Advisor.atAGlance(question.correction().apply(question.reports()), settings)
              .filter(decided -> decided.plan().movesNothing());
    } catch (IllegalArgumentException e) {
      reason = "the reports do not fit together: " + e.getMessage();
      return false;
    }
    stay.ifPresent(decided -> reason = decided.reason());
    return stay.isEmpty();
  }

  private void adopt(Draft complete, Decision decision, Ledger ledger) {
    reason = decision.reason();
    if (ledger.wishes().tuning().mode() != Tuning.Mode.OBSERVE) {
      List<Step> planned = complete.steps(ledger.routing(), limits(ledger));
      steps.addAll(planned);
      shares.onPlanned(complete.shifts(), ledger.routing().epoch() + planned.size());
    } else if (!decision.plan().movesNothing()) {
      reason = "only observing, or it would migrate: " + reason;
    }
  }

  /** New tasks are active from the first batch on, and leaving ones until the last. */
  private void planScaling(Ledger ledger, Wishes.Scale scale) {
    dropDraft();
    asked = asked == Asked.RUNNING ? Asked.WAITING : asked;
    steps.clear();
    Routing routing = ledger.routing();
    Plan plan = scalingPlan(ledger, scale);
    double load = rounds.latest(routing).stream().mapToDouble(Rounds.Latest::expectedLoad).sum();
    steps.addAll(Step.cut(plan.keys(), plan.buckets(), routing, load, limits(ledger)));
    if (steps.isEmpty()) {
      steps.add(Step.of(List.of()));
    }
    if (scale.target() < routing.tasks()) {
      steps.addLast(steps.removeLast().activating(scale.target()));
    } else {
      steps.addFirst(steps.removeFirst().activating(scale.target()));
    }
    scaling = scale;
    reason = "scaling from " + routing.tasks() + " to " + scale.target() + " tasks";
  }

  /** Under a limit on the rate, a batch holds a second's worth, so that the rate is even. */
  private static MigrationLimits limits(Ledger ledger) {
    MigrationLimits limits = ledger.spec().settings().limits();
    long rate = ledger.wishes().tuning().bytesPerSecond();
    long state = rate == 0 ? limits.batchState() : Math.min(rate, limits.batchState());
    return new MigrationLimits(
        limits.timeoutMillis(), state, limits.batchLoad(), limits.heldTuples());
  }

  private void dropDraft() {
    if (draft != null && draft.forced()) {
      asked = Asked.WAITING;
    }
    draft = null;
  }
}
