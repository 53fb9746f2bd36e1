package io.evenkeel.sim.internal.replay;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.PlanSettings;
import io.evenkeel.sim.internal.replay.StrategyResult.Step;
import io.evenkeel.sim.internal.workload.ZipfSpec;
import io.evenkeel.sim.internal.workload.ZipfStream;
import io.evenkeel.sim.internal.workload.ZipfWorkload;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TraceReplayTest {
  private final SplittableRandom random = new SplittableRandom(1);

  private static ReplayResult replay(
      double tolerance, int intervals, int events, IntFunction<String> keyInInterval) {
    TraceReplay replay =
        new TraceReplay(
            15,
            5,
            Stream.of(Algorithm.LEAN, Algorithm.MIXED)
                .map(algorithm -> new PlanSettings(algorithm, tolerance, 1.5, 3000, 8))
                .toList());
    for (int interval = 0; interval < intervals; interval++) {
      for (int i = 0; i < events; i++) {
        replay.add(keyInInterval.apply(interval), 1, 1);
      }
      replay.endInterval();
    }
    return replay.finish();
  }

  private static long migrationsFrom(int interval, StrategyResult course) {
    return course.steps().stream().skip(interval).filter(Step::migrated).count();
  }

  @Test
  void anIntervalIsScoredUnderTheRoutingDecidedBeforeIt() {
    TraceReplay replay = new TraceReplay(2, 5, List.of(PlanSettings.DEFAULTS));
    for (int interval = 0; interval < 3; interval++) {
      // Both have an even hash code, so fieldsGrouping gives them one task.
      replay.add("b", 300, 300);
      replay.add("d", 100, 100);
      replay.endInterval();
    }
    ReplayResult analysis = replay.finish();
    assertThat(analysis.events()).isEqualTo(1200);
    assertThat(analysis.keys()).isEqualTo(2);
    assertThat(analysis.floor()).isEqualTo(1.5);
    assertThat(analysis.course(TraceReplay.FIELDS).imbalance()).isEqualTo(2);
    assertThat(analysis.course("lean").imbalance()).isEqualTo(1.5);
  }

  @Test
  void noiseOnAUniformStreamCausesNoChurn() {
    ReplayResult analysis = replay(0.08, 80, 3000, interval -> "k" + random.nextInt(3000));
    assertThat(migrationsFrom(10, analysis.course("lean"))).isLessThanOrEqualTo(3);
    assertThat(migrationsFrom(10, analysis.course("mixed"))).isGreaterThan(50);
  }

  @Test
  void entriesOfKeysThatFadeOneByOneAreNotDroppedOneByOne() {
    // Forty keys on one task get entries, and then one of them stops in each interval.
    Routing routing = Routing.initial(15);
    List<String> crowded =
        IntStream.iterate(0, i -> i + 1)
            .mapToObj(i -> "c" + i)
            .filter(key -> routing.taskOf(Key.of(key)) == 0)
            .limit(40)
            .toList();
    TraceReplay replay =
        new TraceReplay(15, 1, List.of(new PlanSettings(Algorithm.LEAN, 0.5, 1.5, 3000, 8)));
    for (int interval = 0; interval < 60; interval++) {
      IntStream.range(0, 600).forEach(key -> replay.add("k" + key, 20, 20));
      crowded.stream().skip(Math.max(0, interval - 2)).forEach(key -> replay.add(key, 30, 30));
      replay.endInterval();
    }
    StrategyResult lean = replay.finish().course("lean");

    assertThat(lean.steps().get(1).tableSize()).isGreaterThan(20);
    assertThat(lean.migrations()).isLessThanOrEqualTo(3);
  }

  @Test
  void heavyKeysThatNeverRecurAreNotChased() {
    ReplayResult analysis =
        replay(
            0.08,
            60,
            6000,
            interval ->
                random.nextBoolean()
                    ? "minute " + interval + "/" + random.nextInt(10)
                    : "k" + random.nextInt(3000));
    assertThat(migrationsFrom(5, analysis.course("lean"))).isLessThanOrEqualTo(5);
  }

  @Test
  void bucketsMakeRoomForSteadyKeysAmongKeysThatNeverRecur() {
    ReplayResult analysis =
        replay(
            0.08,
            10,
            9000,
            interval -> "k" + (random.nextInt(5) == 0 ? random.nextInt(4) : random.nextLong()));
    assertThat(analysis.course(TraceReplay.FIELDS).imbalance()).isGreaterThan(1.5);
    assertThat(analysis.course("lean").imbalance()).isLessThan(1.2);
    assertThat(analysis.course("lean").tableSize()).isLessThan(10);
  }

  @Test
  void burstsOfOneIntervalAreSoonLeftAlone() {
    ReplayResult analysis =
        replay(
            0.08,
            25,
            5000,
            interval ->
                "k"
                    + (random.nextInt(5) == 0
                        ? 10 * interval + random.nextInt(5)
                        : random.nextInt(1000)));

    assertThat(migrationsFrom(4, analysis.course("lean"))).isLessThanOrEqualTo(1);
    assertThat(migrationsFrom(4, analysis.course("mixed"))).isEqualTo(21);
  }

  /** With 200 tenants, the hottest is often more than a task's share. */
  @ParameterizedTest
  @ValueSource(ints = {200, 1000})
  void tideIsFollowedAtLeastAsWellAsByTheLastInterval(int tenants) {
    ReplayResult analysis = replay(0.08, 36, 8000, hour -> tenantAwakeAt(hour, tenants));

    assertThat(analysis.course("lean").imbalance())
        .isLessThan(analysis.course("mixed").imbalance());
  }

  /** Skewed tenants in three time zones, whose day has 24 intervals. */
  private String tenantAwakeAt(int hour, int tenants) {
    while (true) {
      int tenant = (int) (tenants * Math.pow(random.nextDouble(), 2.2));
      if (random.nextDouble(2) < 1 + Math.sin(2 * Math.PI * (hour / 24.0 + tenant / 3.0))) {
        return "k" + tenant;
      }
    }
  }

  @Test
  void abruptDriftIsRepairedInTheNextInterval() {
    ZipfStream stream = new ZipfWorkload(ZipfSpec.parse("keys=10000,z=0.85,f=1"), 15).stream(0);
    List<Step> steps =
        replay(0.02, 50, 13_000, interval -> stream.next(interval / 20)).course("lean").steps();
    for (int drift : new int[] {20, 40}) {
      assertThat(steps.get(drift).imbalance()).isGreaterThan(1.3);
      assertThat(steps.get(drift + 1).imbalance()).isLessThan(1.2);
      assertThat(StrategyResult.mean(steps.subList(drift + 1, drift + 10), Step::imbalance))
          .isLessThan(1.1);
    }
  }
}
