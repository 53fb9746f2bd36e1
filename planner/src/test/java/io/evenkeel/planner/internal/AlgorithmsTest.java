package io.evenkeel.planner.internal;

import static io.evenkeel.planner.internal.PlanVerifier.verify;
import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.planner.internal.PlanVerifier.Result;
import io.evenkeel.planner.internal.PlanningCase.Row;
import io.evenkeel.planner.internal.model.BalancingProblem;
import io.evenkeel.planner.internal.model.Placement;
import io.evenkeel.planner.internal.paper.KeyRanking;
import io.evenkeel.planner.internal.paper.KeyRanking.Priority;
import io.evenkeel.planner.internal.paper.LeastLoadFit;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** What every algorithm promises, on operators drawn from a seed. */
class AlgorithmsTest {
  private static final double EXACT = 1 + 1e-6;

  /** Any mix of skew, dead and stateless keys, table entries, buckets and idle tasks. */
  private static PlanningCase anyCase(SplittableRandom random, int mostKeys, int mostTasks) {
    int tasks = random.nextInt(1, mostTasks + 1);
    int used = random.nextInt(4) == 0 ? random.nextInt(1, tasks + 1) : tasks;
    int buckets = random.nextBoolean() ? 0 : random.nextInt(tasks, 300);
    double skew = random.nextDouble(2.5);
    int keys = random.nextInt(mostKeys + 1);
    double inTable = random.nextBoolean() ? 0 : Math.min(0.5, 30.0 / (keys + 1));
    boolean stateless = random.nextInt(8) == 0;
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < keys; i++) {
      double cost = Math.floor(5 * Math.exp(skew * random.nextGaussian()));
      double state = stateless ? 0 : Math.floor((cost + 1) * Math.exp(random.nextGaussian()));
      int bucket = random.nextInt(buckets == 0 ? used : buckets);
      int home = bucket % used;
      int task = random.nextDouble() < inTable ? random.nextInt(tasks) : home;
      rows.add(new Row(cost, state, task, home, buckets == 0 ? KeySample.FIXED_HOME : bucket));
    }
    return new PlanningCase(tasks, rows);
  }

  private static PlanSettings anySettings(SplittableRandom random, Algorithm algorithm) {
    return new PlanSettings(
        algorithm,
        new double[] {0, 0.02, 0.08, 0.3}[random.nextInt(4)],
        random.nextDouble(3),
        new int[] {0, 3, 20, 3000}[random.nextInt(4)],
        new int[] {0, 1, 8, 64}[random.nextInt(4)]);
  }

  private static PlanSettings with(PlanSettings s, Algorithm algorithm, int table, int degree) {
    return new PlanSettings(algorithm, s.tolerance(), s.beta(), table, degree);
  }

  @Property(tries = 1200, seed = "1", shrinking = ShrinkingMode.OFF)
  void everyPlanPassesTheVerifier(@ForAll long seed, @ForAll Algorithm algorithm) {
    SplittableRandom random = new SplittableRandom(seed);
    verify(anyCase(random, random.nextBoolean() ? 30 : 2000, 8), anySettings(random, algorithm));
  }

  @Property(tries = 500, seed = "2", shrinking = ShrinkingMode.OFF)
  void leanIsNeverWorseThanMixed(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    PlanningCase input = anyCase(random, 300, 8);
    PlanSettings any = anySettings(random, Algorithm.LEAN);
    Result lean = verify(input, with(any, Algorithm.LEAN, any.maxTableSize(), 0));
    Result mixed = verify(input, with(any, Algorithm.MIXED, any.maxTableSize(), 0));
    double limit = (1 + any.tolerance()) * input.mean();
    assertThat(lean.highest()).isLessThanOrEqualTo(Math.max(limit, mixed.highest()) * EXACT);
    if (mixed.plan().balanced()
        && Arrays.stream(loadsBefore(input)).allMatch(load -> load >= 0.01 * input.mean())) {
      assertThat(lean.movedState()).isLessThanOrEqualTo(mixed.movedState());
    }
  }

  private static double[] loadsBefore(PlanningCase input) {
    double[] loads = new double[input.tasks()];
    input.rows().forEach(row -> loads[row.task()] += row.cost());
    return loads;
  }

  @Property(tries = 150, seed = "3", shrinking = ShrinkingMode.OFF)
  void bruteForceIsNeverWorseThanMixed(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    PlanningCase input = anyCase(random, 100, 6);
    PlanSettings any = anySettings(random, Algorithm.MIXED);
    Result mixed = verify(input, with(any, Algorithm.MIXED, any.maxTableSize(), 0));
    Result brute = verify(input, with(any, Algorithm.MIXED_BF, any.maxTableSize(), 0));
    double limit = (1 + any.tolerance()) * input.mean();
    assertThat(brute.highest()).isLessThanOrEqualTo(Math.max(limit, mixed.highest()) * EXACT);
  }

  @Property(tries = 300, seed = "4", shrinking = ShrinkingMode.OFF)
  void theoremOneHoldsWhenAPerfectAssignmentExistsAndEveryKeyIsACandidate(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int tasks = random.nextInt(2, 10);
    List<Row> rows = new ArrayList<>();
    for (int task = 0; task < tasks; task++) {
      for (int left = 60, cost; left > 0; left -= cost) {
        cost = Math.min(left, random.nextInt(1, 45));
        rows.add(new Row(cost, cost, random.nextInt(tasks)));
      }
    }
    PlanningCase input = new PlanningCase(tasks, rows);
    double bound = 60 * (1 + (1 - 1.0 / tasks) / 3) * EXACT;
    PlanSettings simple = new PlanSettings(Algorithm.SIMPLE, 0, 1.5, 3000, 0);
    assertThat(verify(input, simple).highest()).isLessThanOrEqualTo(bound);

    BalancingProblem problem = new BalancingProblem(input.reports(simple, 1), simple);
    Placement placement = new Placement(problem);
    LeastLoadFit llfd =
        new LeastLoadFit(
            placement, new KeyRanking(problem, Priority.HIGHEST_COST), problem.limit());
    llfd.takeAll();
    llfd.assign();
    assertThat(placement.highestLoad()).isLessThanOrEqualTo(bound);
  }

  /** The least that any assignment of a small case achieves. */
  private record Optimum(double highest, double movedStateWithinLimit) {
    static Optimum of(PlanningCase input, double limit) {
      double highest = Double.POSITIVE_INFINITY;
      double leastMoved = Double.POSITIVE_INFINITY;
      for (int code = 0; code < Math.pow(input.tasks(), input.rows().size()); code++) {
        double[] loads = new double[input.tasks()];
        double moved = 0;
        int rest = code;
        for (Row row : input.rows()) {
          loads[rest % loads.length] += row.cost();
          moved += rest % loads.length == row.task() ? 0 : row.state();
          rest /= loads.length;
        }
        double top = Arrays.stream(loads).max().orElseThrow();
        highest = Math.min(highest, top);
        leastMoved = top <= limit ? Math.min(leastMoved, moved) : leastMoved;
      }
      return new Optimum(highest, leastMoved);
    }
  }

  private static PlanningCase smallCase(SplittableRandom random) {
    int tasks = random.nextInt(2, 4);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      int task = i < tasks ? i : random.nextInt(tasks);
      rows.add(new Row(random.nextInt(1, 20), random.nextInt(1, 50), task));
    }
    return new PlanningCase(tasks, rows);
  }

  @Property(tries = 150, seed = "5", shrinking = ShrinkingMode.OFF)
  void smallCasesEndNearWhatExhaustiveSearchFinds(@ForAll long seed) {
    PlanningCase input = smallCase(new SplittableRandom(seed));
    double limit = 1.08 * input.mean();
    Optimum optimum = Optimum.of(input, limit * EXACT);
    for (Algorithm algorithm : Algorithm.values()) {
      Result result = verify(input, with(PlanSettings.DEFAULTS, algorithm, 3000, 0));
      assertThat(result.highest())
          .as("%s", algorithm)
          .isBetween(optimum.highest(), Math.max(limit, optimum.highest() * 4 / 3));
      if (result.plan().balanced()) {
        assertThat(result.movedState()).isGreaterThanOrEqualTo(optimum.movedStateWithinLimit());
      }
    }
  }

  @Property(tries = 1, seed = "6")
  void leanMovesLittleMoreThanExhaustiveSearchOverSmallCases(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    double least = 0;
    double moved = 0;
    int solvable = 0;
    int solved = 0;
    for (int i = 0; i < 300; i++) {
      PlanningCase input = smallCase(random);
      Optimum optimum = Optimum.of(input, 1.08 * input.mean() * EXACT);
      Result lean = verify(input, PlanSettings.DEFAULTS);
      solvable += Double.isFinite(optimum.movedStateWithinLimit()) ? 1 : 0;
      if (lean.plan().balanced()) {
        solved++;
        least += optimum.movedStateWithinLimit();
        moved += lean.movedState();
      }
    }
    assertThat(solved).isGreaterThanOrEqualTo(solvable * 95 / 100);
    assertThat(moved).isLessThanOrEqualTo(1.25 * least);
  }
}
