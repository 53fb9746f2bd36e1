package io.evenkeel.controller.internal.planning;

import io.evenkeel.controller.internal.journal.CoordinatorState;
import io.evenkeel.controller.internal.journal.DesiredState;
import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.planner.internal.model.Plan;
import io.evenkeel.planner.internal.model.RebalanceDecision;
import io.evenkeel.planner.internal.scaling.ScalingPlanner;
import io.evenkeel.planner.internal.split.SplitScaling;
import io.evenkeel.protocol.internal.message.MeasureNow;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.message.NameKeys;
import io.evenkeel.protocol.internal.message.OperatorSpec;
import io.evenkeel.protocol.internal.message.ToCoordinator;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.wire.Fragment;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The part of a coordinator that decides what to migrate next. Nothing here is journalled: after a
 * restart, the next round of reports brings a new plan, and a scaling is planned afresh.
 */
public final class MigrationScheduler {
  private static final Logger LOG = LoggerFactory.getLogger(MigrationScheduler.class);

  /**
   * A plan that moves more takes so long that the load changes under it. Later rounds refine
   * instead.
   */
  private static final long PLAN_BYTES = 8 << 20;

  private final Channels channels;
  private final ReportRounds rounds;
  private final PendingPreviews previews;
  private final MigrationThrottle throttle = new MigrationThrottle();

  private final EarlyRounds early;
  private final Deque<PlannedBatch> steps = new ArrayDeque<>();

  private @Nullable PendingPlan pendingPlan;

  /** The scaling that the steps carry out. */
  private DesiredState.@Nullable Scale scaling;

  private long askedRound;
  private Asked asked = Asked.NO;
  private String reason = "no interval has been reported yet";

  /** How far a user's request to rebalance has come. */
  private enum Asked {
    NO,
    WAITING,
    RUNNING,
    DONE
  }

  /** The ways out of a scheduler. */
  public interface Channels {
    /** A number that this operator's coordinators have not used before. */
    long newNumber();

    void toPlanner(Fragment fragment);

    void toTask(int task, NameKeys request);

    void toAll(MeasureNow request);

    /** The link protocol of the operator's workers. */
    int protocol();
  }

  public MigrationScheduler(OperatorSpec spec, Channels channels) {
    this.channels = channels;
    this.early = new EarlyRounds(spec.settings().mergeable());
    this.rounds = new ReportRounds(spec.tasks());
    this.previews = new PendingPreviews(channels);
  }

  public ReportRounds rounds() {
    return rounds;
  }

  /** Answers, in time, what a rebalance on these reports would do. */
  public void preview(List<LoadReport> round, CoordinatorState state, Consumer<Preview> answer) {
    previews.ask(question(round, state, true), answer);
  }

  public void onPlannerReply(Fragment fragment, long nowMillis) {
    previews.onReply(fragment);
    if (pendingPlan != null) {
      pendingPlan.onReply(fragment, nowMillis);
    }
  }

  public void onNamed(ToCoordinator.Named named) {
    if (pendingPlan != null) {
      pendingPlan.onNamed(named);
    }
  }

  public void onBacklog(ToCoordinator.Backlogged backlog, long nowMillis) {
    if (early.onBacklog(backlog, nowMillis)) {
      rounds.abandon(askedRound);
    }
    LOG.debug("{}", backlog);
  }

  /** Plans as soon as there are reports for the routing, whatever the imbalance. */
  public void force() {
    asked = Asked.WAITING;
  }

  /** Queues moves that a user chose. A pending plan would not know of them, so it is dropped. */
  public void enqueue(List<PlannedBatch> chosen) {
    dropPendingPlan();
    steps.addAll(chosen);
  }

  /** Forgets all that has not begun. */
  public void cancel() {
    early.stopInsisting();
    steps.clear();
    pendingPlan = null;
    scaling = null;
    asked = rebalancing() ? Asked.NO : asked;
  }

  public void onCommitted(long beganMillis, long nowMillis, long bytes) {
    throttle.onCommitted(beganMillis, nowMillis, bytes);
    early.onMoved();
  }

  /** The rest of the plan relied on that batch. */
  public void onAborted(long nowMillis) {
    steps.clear();
    scaling = null;
    asked = asked == Asked.RUNNING ? Asked.NO : asked;
    throttle.onAborted(nowMillis);
  }

  /** Whether this scaling's last step has run. It answers yes once. Call between migrations. */
  public boolean finished(DesiredState.Scale scale) {
    boolean finished = scale.equals(scaling) && steps.isEmpty();
    scaling = finished ? null : scaling;
    return finished;
  }

  /** Moves planning along, and gives the next step to run. Call between migrations. */
  public Optional<PlannedBatch> next(CoordinatorState state, long nowMillis) {
    DesiredState.Scale scale = state.wishes().scale();
    if (scale == null) {
      plan(state, nowMillis);
      if (!busy()
          && state.wishes().tuning().mode() == LiveSettings.Mode.AUTOMATIC
          && !throttle.resting()) {
        askEarly(state, nowMillis);
      }
    } else if (!scale.equals(scaling)) {
      if (!throttle.mayRetryScaling(nowMillis) || awaitsSizes(state, nowMillis)) {
        return Optional.empty();
      }
      planScaling(state, scale);
    }
    boolean due = throttle.mayBegin(state.wishes().tuning().bytesPerSecond(), nowMillis);
    return Optional.ofNullable(due ? steps.poll() : null);
  }

  public Plan scalingPlan(CoordinatorState state, DesiredState.Scale scale) {
    Routing routing = state.routing();

    List<LoadReport> reports = rounds.reports(routing);
    double tolerance = state.wishes().tuning().plan().tolerance();
    return state.spec().settings().mergeable()
        ? SplitScaling.plan(routing, reports, scale.firstNew(), scale.target(), tolerance)
        : ScalingPlanner.plan(routing, reports, scale.firstNew(), scale.target(), tolerance);
  }

  public boolean busy() {
    return rebalancing() || pendingPlan != null || !steps.isEmpty();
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

  private void askEarly(CoordinatorState state, long nowMillis) {
    early
        .ask(nowMillis, state.spec().settings().intervalMillis())
        .ifPresent(
            period -> {
              LOG.debug("{}: asks for reports on {} ms", state.spec().id(), period);
              askedRound = channels.newNumber();
              channels.toAll(new MeasureNow(askedRound, period));
            });
  }

  /** Without a report from each task, a scaling's batches could not be bounded in state. */
  private boolean awaitsSizes(CoordinatorState state, long nowMillis) {
    if (channels.protocol() == 1
        || rounds.latest(state.routing()).size() == state.routing().tasks()
        || !early.insist(nowMillis)) {
      return false;
    }
    askEarly(state, nowMillis);
    return true;
  }

  private void plan(CoordinatorState state, long nowMillis) {
    if (steps.isEmpty() && pendingPlan == null) {
      startPlan(state, nowMillis);
    }
    PendingPlan current = pendingPlan;
    if (current != null) {
      Optional<RebalanceDecision> decision = current.complete();
      if (decision.isPresent()) {
        pendingPlan = null;
        adopt(current, decision.get(), state);
      } else if (current.abandoned()) {
        reason = "the planner or a task did not answer in time";
        dropPendingPlan();
      } else {
        current.ask(nowMillis);
      }
    }
    if (asked == Asked.RUNNING && pendingPlan == null && steps.isEmpty()) {
      asked = Asked.DONE;
    }
  }

  private void startPlan(CoordinatorState state, long nowMillis) {
    Routing routing = state.routing();
    long intervalMillis = state.spec().settings().intervalMillis();
    Optional<List<LoadReport>> round = rounds.take(routing);
    round.ifPresent(taken -> early.onRound(shortestBacklog(taken)));
    round =
        round.filter(
            taken -> channels.protocol() > 1 || throttle.undisturbed(intervalMillis, nowMillis));

    boolean forced = asked == Asked.WAITING;
    if (forced) {
      round = rounds.current(routing);
    } else if (round.isPresent() && state.wishes().tuning().mode() == LiveSettings.Mode.MANUAL) {
      reason = "in manual mode, keys move only when asked";
      return;
    }
    if (round.isPresent() && (forced || !throttle.skipRound())) {
      PlannerActor.Question question = question(round.get(), state, forced);
      boolean planning = forced || needsPlanner(question);
      if (LOG.isDebugEnabled()) {
        List<Long> loads =
            round.get().stream().map(report -> Math.round(report.expectedLoad())).toList();
        LOG.debug("{}: loads {}: {}", state.spec().id(), loads, planning ? "planning" : reason);
      }
      if (planning) {
        List<Long> numbers =
            rounds.latest(routing).stream().map(ReportRounds.Latest::round).toList();
        pendingPlan = new PendingPlan(channels.newNumber(), question, numbers, channels);
        asked = forced ? Asked.RUNNING : asked;
      }
    }
  }

  private static int shortestBacklog(List<LoadReport> round) {
    return round.stream().mapToInt(report -> report.activity().queued()).min().orElse(0);
  }

  private PlannerActor.Question question(
      List<LoadReport> round, CoordinatorState state, boolean forced) {
    return new PlannerActor.Question(
        round,
        state.wishes().tuning().plan(),
        forced,
        PLAN_BYTES,
        state.spec().settings().mergeable() ? state.routing().splits() : null);
  }

  /** Reports of exact keys may be huge, so those are left to the planner's own dispatcher. */
  private boolean needsPlanner(PlannerActor.Question question) {
    if (question.settings().degree() == 0) {
      return true;
    }
    Optional<RebalanceDecision> stay;
    try {
      stay = question.atAGlance().filter(decided -> decided.plan().movesNothing());
    } catch (IllegalArgumentException e) {
      reason = "the reports do not fit together: " + e.getMessage();
      return false;
    }
    stay.ifPresent(decided -> reason = decided.reason());
    return stay.isEmpty();
  }

  private void adopt(PendingPlan complete, RebalanceDecision decision, CoordinatorState state) {
    reason = decision.reason();
    LOG.debug("{}: {}", state.spec().id(), reason);
    if (state.wishes().tuning().mode() != LiveSettings.Mode.OBSERVE) {
      steps.addAll(complete.steps(state.routing(), limits(state)));
    } else if (!decision.plan().movesNothing()) {
      reason = "only observing, or it would migrate: " + reason;
    }
  }

  /** New tasks are active from the first batch on, and leaving ones until the last. */
  private void planScaling(CoordinatorState state, DesiredState.Scale scale) {
    early.stopInsisting();
    dropPendingPlan();
    asked = asked == Asked.RUNNING ? Asked.WAITING : asked;
    steps.clear();
    Routing routing = state.routing();
    Plan plan = scalingPlan(state, scale);
    double load =
        rounds.latest(routing).stream().mapToDouble(ReportRounds.Latest::expectedLoad).sum();
    steps.addAll(
        PlannedBatch.splittingFirst(
            plan.splits(),
            PlannedBatch.cut(plan.keys(), plan.buckets(), routing, load, limits(state))));
    if (steps.isEmpty()) {
      steps.add(PlannedBatch.of(List.of()));
    }
    if (scale.target() < routing.tasks()) {
      steps.addLast(steps.removeLast().activating(scale.target()));
    } else {
      steps.addFirst(steps.removeFirst().activating(scale.target()));
    }
    scaling = scale;
    reason =
        "the last plan was to scale from " + routing.tasks() + " to " + scale.target() + " tasks";
  }

  private MigrationLimits limits(CoordinatorState state) {
    double bytes =
        rounds.latest(state.routing()).stream().mapToDouble(ReportRounds.Latest::state).sum();
    return BatchSize.within(
        state.spec().settings().limits(), bytes, state.wishes().tuning().bytesPerSecond());
  }

  private void dropPendingPlan() {
    if (pendingPlan != null && pendingPlan.forced()) {
      asked = Asked.WAITING;
    }
    pendingPlan = null;
  }
}
